#pragma once

#include <functional>
#include <optional>

#include "io/log/log.h"

namespace boresight {

/// The steps between a stream's stamps, against its usual period.
struct StampSteps {
  void add(Nanoseconds time);
  /// A notice if many stamps follow the one before far too soon.
  [[nodiscard]] std::optional<Finding> bursts(const Stream& stream) const;

  double rate_hz;
  double longest_periods = INFINITY;  ///< A longer step is a gap.
  std::optional<Nanoseconds> last = {};
  std::size_t count = 0;
  std::size_t hurried = 0;
  std::size_t gaps = 0;
  double worst_periods = 0.0;
  Nanoseconds worst_at = 0;
};

/// Reads the whole IMU a piece at a time, if the log has one.
void forEachImuSample(const Log& log, const std::function<void(const ImuSample&)>& use);

/// Prefer Log::imuTiming, which caches the result.
[[nodiscard]] ImuTiming measureImuTiming(const Log& log);

/// A notice if the IMU does not run at any time of those images, whose stamps are on its clock.
[[nodiscard]] std::optional<Finding> findClocksApart(const Stream& imu, const Stream& images);
/// The same for a log's first camera, with the rig's time offset.
[[nodiscard]] std::optional<Finding> findClocksApart(const LogIndex& index, const Rig& rig);

}  // namespace boresight
