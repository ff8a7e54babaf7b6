#pragma once

#include <functional>

#include "core/base/executor.h"
#include "estimator/report.h"

namespace boresight {

/// What the caller lends the estimator for one frame. Neither changes a result.
struct Resources {
  Executor executor{1};
  /// Any steady clock, in milliseconds. Without one, stage times are zero.
  std::function<double()> clock_ms;
};

/// Books the time since the last lap to a stage.
class StageTimer {
 public:
  StageTimer(const Resources& resources, StageTimes& times)
      : resources_(&resources), times_(&times), last_ms_(now()) {}

  void lap(Stage stage) {
    const double start_ms = last_ms_;
    last_ms_ = now();
    times_->ms.at(static_cast<std::size_t>(stage)) += last_ms_ - start_ms;
  }

 private:
  [[nodiscard]] double now() const { return resources_->clock_ms ? resources_->clock_ms() : 0.0; }

  const Resources* resources_;
  StageTimes* times_;
  double last_ms_;
};

}  // namespace boresight
