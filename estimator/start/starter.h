#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimator/start/start_window.h"

namespace boresight {

/// Initialises the state, at rest or in motion, with any number of cameras.
///
/// It gathers keyframes until there is enough motion, and solves them. If many features do not fit,
/// the view may hold two motions, and the solve may have followed the wrong one. The inliers and
/// the outliers are then solved separately, and the part that agrees best with the IMU is taken.
class Starter {
 public:
  /// Returns a start whose window ends in this frame, once there is one. Its `rejected` are all the
  /// features that it has left out.
  [[nodiscard]] std::optional<SolvedStart> update(BackendFrame& context);

  /// What it is waiting for, or why the last attempt failed.
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  void begin(const BackendFrame& context);
  void grow(const BackendFrame& context);
  [[nodiscard]] std::optional<SolvedStart> finish(bool at_rest, const BackendFrame& context);
  /// Solves the gathered keyframes again with only the features in `ids`, which must be sorted.
  [[nodiscard]] std::optional<SolvedStart> solveWith(const std::vector<TrackId>& ids, bool at_rest,
                                                     const BackendFrame& context,
                                                     double clock_reach_s) const;

  std::vector<Measurements> keyframes_;
  Window window_;
  std::string reason_;
  std::string failure_;
  bool has_failed_ = false;  ///< An earlier attempt has been solved and refused.
};

}  // namespace boresight
