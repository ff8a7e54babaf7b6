#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/log/playback.h"
#include "core/params/params.h"
#include "estimator/estimator.h"

namespace boresight {

/// What to replay and how, as the command line and the window both ask for it.
struct FlightOptions {
  std::string log;
  std::vector<std::filesystem::path> rigs;
  std::string params = "default";
  std::vector<std::string> assignments;  ///< "key=value", applied after `params`.
  Selection selection;
  EstimatorMode mode = EstimatorMode::kOdometry;
  int threads = 0;

  [[nodiscard]] Params loadParams() const;
  /// Opens the log and the rigs. The rigs' own notices go to `notices`.
  [[nodiscard]] std::shared_ptr<const Playback> open(Notices& notices) const;
};

}  // namespace boresight
