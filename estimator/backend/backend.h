#pragma once

#include <concepts>

#include "estimator/smoother/backend_frame.h"

namespace boresight {

/// The reason that is reported while a back end coasts.
inline constexpr const char* kImuAlone = "no features to go by, so the IMU alone carries the pose";
/// Why a back end that needs an IMU cannot start.
inline constexpr const char* kNoImuNearFrame =
    "no IMU samples near this frame; check that the camera and the IMU are on one clock";

/// A back end is copyable. Its `update` sets the report's status and, while it runs, the state.
template <typename T>
concept Backend =
    std::copyable<T> && requires(T backend, BackendFrame& frame, FrameReport& report) {
      { backend.running() } -> std::same_as<bool>;
      backend.update(frame, report);
    };

}  // namespace boresight
