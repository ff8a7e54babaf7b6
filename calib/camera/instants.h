#pragma once

#include "calib/camera/capture.h"

namespace boresight {

/// The minimum time between the images that are used to track the board's motion.
inline constexpr Nanoseconds kLeastImageStep = 30 * kMillisecond;

/// The index of the time nearest to `time`. `times` must be ascending and not empty.
[[nodiscard]] std::size_t nearestImage(std::span<const Nanoseconds> times, Nanoseconds time);

/// Pairs the cameras' images by time, and of a long recording takes a few hundred instants at even
/// steps. Throws an Error if no image lies between those seconds after the first.
[[nodiscard]] std::vector<View> chooseInstants(const LogIndex& index,
                                               const std::vector<CapturedCamera>& cameras,
                                               double from_s, double to_s);

/// Each camera's images between those seconds after its first, up to 30 a second, each an instant
/// of its own.
[[nodiscard]] std::vector<View> chooseContinuously(const LogIndex& index,
                                                   const std::vector<CapturedCamera>& cameras,
                                                   double from_s, double to_s);

}  // namespace boresight
