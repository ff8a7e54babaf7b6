#pragma once

#include <functional>
#include <utility>

#include "core/base/diagnostic_sink.h"
#include "core/base/executor.h"
#include "core/base/local_vector.h"  // Programs written against a release may rely on it being here.
#include "estimator/report.h"

namespace boresight {

/// What the caller provides to the estimator for one frame. None of it changes a result.
struct Resources {
  Executor executor{1};
  /// Any steady clock, in milliseconds, that the executor's threads may read. Without one, stage
  /// times are zero.
  std::function<double()> clock_ms;
  /// Receives each change of status and each keyframe, on the thread that adds the frame.
  DiagnosticSink diagnostics = {};
};

/// Adds the time since the last lap to a stage. Only the estimator needs it, but programs written
/// against a release may use it, so it stays declared here.
class StageTimer {
 public:
  StageTimer(const Resources& resources, StageTimes& times);

  void lap(Stage stage);

  /// Runs jobs in parallel, each with its own timer. The elapsed time is divided among the stages
  /// in proportion to the time that the jobs spent in each.
  template <std::invocable<std::size_t, StageTimer&> Job>
  void share(std::size_t count, const Job& job) {
    runShared(count, std::cref(job));  // With std::cref, the std::function does not allocate.
  }

 private:
  void runShared(std::size_t count, const std::function<void(std::size_t, StageTimer&)>& job);
  [[nodiscard]] double takeLap();
  [[nodiscard]] double now() const;

  const Resources* resources_;
  StageTimes* times_;
  double last_ms_;
};

}  // namespace boresight
