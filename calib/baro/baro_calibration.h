#pragma once

#include "calib/baro/baro_training.h"
#include "calib/result/presentation.h"

namespace boresight {

struct BaroCandidate {
  std::shared_ptr<const BaroModel> model;
  BaroScore score;  ///< Measured on the held-out data.
};

struct BaroCalibration {
  std::vector<std::string> logs;
  bool simulated = false;
  BaroData data;
  bool whole_flights_held_out = false;  ///< Otherwise the end of each flight is held out.
  double fast_s = 0.0;                  ///< The total time flown faster than 5 m/s.
  BaroScore uncorrected{nullptr, {}};
  std::vector<BaroCandidate> candidates;         ///< By BaroModelKind.
  std::shared_ptr<const BaroModel> recommended;  ///< Null where the data is too thin.
  Findings findings;
};

/// Trains every kind of model, and compares them on the last quarter of the logs, which are held
/// out. A log that is of no use is left out with a finding; if all are, its Error is thrown.
[[nodiscard]] BaroCalibration calibrateBaro(std::span<const std::shared_ptr<const Log>> logs,
                                            const Rig& rig, const TrainingOptions& options,
                                            const Executor& executor, const Progress& progress);

[[nodiscard]] Presentation presentBaro(const BaroCalibration& calibration);

}  // namespace boresight
