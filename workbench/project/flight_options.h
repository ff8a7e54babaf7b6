#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/base/progress.h"
#include "core/params/params.h"
#include "estimator/estimator.h"
#include "io/log/playback.h"
#include "io/output/output_guard.h"
#include "workbench/metrics/reference.h"

namespace boresight {

/// What to replay and how, as the command line and the window both ask for it.
struct FlightOptions {
  std::string log;
  std::vector<std::string> with;     ///< Further logs of the same flight.
  std::vector<std::string> streams;  ///< Those to use, where there are several of a kind.
  std::vector<std::filesystem::path> rigs;
  std::vector<std::string> bindings;  ///< "camera=topic", applied to the rigs.
  std::string params = "default";
  std::vector<std::string> assignments;  ///< "key=value", applied after `params`.
  std::filesystem::path baro_model;
  Selection selection;
  EstimatorMode mode = EstimatorMode::kOdometry;
  ReferenceKind reference = ReferenceKind::kAuto;
  int threads = 0;

  /// Guards all that these options name, and the further inputs.
  [[nodiscard]] OutputGuard guard(std::vector<std::filesystem::path> further = {}) const;
  [[nodiscard]] Params loadParams() const;
  /// Loads and merges the rig files, and applies the bindings. Empty if no file is named.
  [[nodiscard]] std::optional<Rig> loadRig(Findings& notices) const;
  /// Opens the log and joins the further ones to it, using the IMU in `streams` or else the rig's.
  [[nodiscard]] std::shared_ptr<const Log> openLog(const std::optional<Rig>& rig,
                                                   const Progress& progress) const;
  /// Opens the logs and the rigs. The rigs' own notices go to `notices`.
  [[nodiscard]] std::shared_ptr<const Playback> open(Findings& notices,
                                                     const Progress& progress) const;
};

}  // namespace boresight
