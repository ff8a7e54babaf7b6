#pragma once

#include <functional>
#include <utility>

#include "core/base/executor.h"
#include "core/base/local_vector.h"
#include "estimator/report.h"

namespace boresight {

/// What the caller lends the estimator for one frame. Neither changes a result.
struct Resources {
  Executor executor{1};
  /// Any steady clock, in milliseconds, that the executor's threads may read. Without one, stage
  /// times are zero.
  std::function<double()> clock_ms;
};

/// Books the time since the last lap to a stage.
class StageTimer {
 public:
  StageTimer(const Resources& resources, StageTimes& times)
      : resources_(&resources), times_(&times), last_ms_(now()) {}

  void lap(Stage stage) { times_->ms.at(static_cast<std::size_t>(stage)) += takeLap(); }

  /// Runs jobs side by side, each with a timer of its own. The lap is shared out among the stages
  /// as the jobs have spent their time.
  template <std::invocable<std::size_t, StageTimer&> Job>
  void share(std::size_t count, const Job& job) {
    LocalVector<StageTimes, 16> parts(count);
    resources_->executor.forEach(count, [&](std::size_t i) {
      StageTimer own(*resources_, parts[i]);
      job(i, own);
    });
    const double lap_ms = takeLap();
    double spent_ms = 0.0;
    for (const StageTimes& part : parts) spent_ms += part.total();
    if (!(spent_ms > 0.0)) return;
    for (const StageTimes& part : parts) {
      for (std::size_t stage = 0; stage < part.ms.size(); ++stage)
        times_->ms.at(stage) += lap_ms * part.ms.at(stage) / spent_ms;
    }
  }

 private:
  [[nodiscard]] double takeLap() {
    const double start_ms = std::exchange(last_ms_, now());
    return last_ms_ - start_ms;
  }
  [[nodiscard]] double now() const { return resources_->clock_ms ? resources_->clock_ms() : 0.0; }

  const Resources* resources_;
  StageTimes* times_;
  double last_ms_;
};

}  // namespace boresight
