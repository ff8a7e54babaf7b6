#pragma once

#include "estimator/backend/backend.h"
#include "estimator/backend/health.h"
#include "estimator/smoother/smoother.h"
#include "estimator/start/ground_start.h"
#include "estimator/start/rest_monitor.h"
#include "estimator/start/starter.h"

namespace boresight {

/// The sliding-window smoother, together with its initialisation and divergence detection.
class SmootherBackend {
 public:
  /// The time of the oldest frame in the window; empty unless the smoother is running.
  [[nodiscard]] std::optional<Nanoseconds> oldestTime() const {
    return smoother_ ? std::optional(smoother_->oldestTime()) : std::nullopt;
  }
  [[nodiscard]] bool running() const { return smoother_.has_value(); }
  void update(BackendFrame& frame, FrameReport& report);

 private:
  void start(BackendFrame& frame, FrameReport& report);
  void smooth(BackendFrame& frame, FrameReport& report);

  RestMonitor rest_;
  GroundStart ground_start_;
  Starter starter_;
  std::optional<Smoother> smoother_;
  Nanoseconds started_from_ = 0;
  HealthMonitor health_;
};

}  // namespace boresight
