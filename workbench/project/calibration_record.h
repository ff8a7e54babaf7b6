#pragma once

#include "calib/result/presentation.h"
#include "workbench/project/recording.h"
#include "workbench/project/rig_version.h"

namespace boresight {

/// A calibration's result as a project keeps it, with the inputs that it came from.
struct CalibrationRecord {
  std::string id;
  CalibrationStep step = CalibrationStep::kCameras;
  WallTime when = 0;
  std::vector<std::string> recordings;  ///< Their ids.
  std::string from;                     ///< Their names.
  std::optional<Target> board;
  Verdict verdict = Verdict::kFailed;
  std::string headline;
  Rig before;                              ///< The rig that it started from.
  std::optional<Rig> after;                ///< That rig with the result; empty if it gives no rig.
  std::shared_ptr<const BaroModel> model;  ///< The barometer step's, if it recommends one.
  CalibrationFiles files;
  std::string sections;  ///< From formatSections.

  [[nodiscard]] bool usable() const { return after || model; }
};

/// This draws the report, so it takes a moment.
[[nodiscard]] std::shared_ptr<const CalibrationRecord> recordCalibration(
    CalibrationStep step, const Presentation& result, const Rig& before,
    std::span<const Recording> recordings, const std::optional<Target>& board);

}  // namespace boresight
