#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimator/start/start_window.h"

namespace boresight {

/// Finds a first state from nothing, at rest or in motion, with any number of cameras.
///
/// It gathers keyframes until there is motion enough, and solves them. If many features do not fit,
/// the view may hold two motions, and the solve may have followed the wrong one. Each part is then
/// solved by itself, and the one that agrees best with the IMU is taken.
class Starter {
 public:
  /// Returns a start whose window ends in this frame, once there is one. Its `rejected` are all the
  /// features that it has left out.
  [[nodiscard]] std::optional<SolvedStart> update(BackendFrame& lent);

  /// What it is waiting for, or why the last attempt failed.
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  void begin(const BackendFrame& lent);
  void grow(const BackendFrame& lent);
  [[nodiscard]] std::optional<SolvedStart> finish(bool at_rest, const BackendFrame& lent);
  /// With only those features, whose ids are sorted.
  [[nodiscard]] std::optional<SolvedStart> solveWith(const std::vector<TrackId>& ids, bool at_rest,
                                                     const BackendFrame& lent,
                                                     double clock_reach_s) const;

  std::vector<Measurements> keyframes_;
  Window window_;
  std::string reason_;
  std::string failure_;
  bool has_failed_ = false;  ///< A solve has.
};

}  // namespace boresight
