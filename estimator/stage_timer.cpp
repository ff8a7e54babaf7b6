#include <utility>

#include "core/base/local_vector.h"
#include "estimator/resources.h"

namespace boresight {

StageTimer::StageTimer(const Resources& resources, StageTimes& times)
    : resources_(&resources), times_(&times), last_ms_(now()) {}

void StageTimer::lap(Stage stage) { times_->ms.at(static_cast<std::size_t>(stage)) += takeLap(); }

void StageTimer::runShared(std::size_t count,
                           const std::function<void(std::size_t, StageTimer&)>& job) {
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

double StageTimer::takeLap() {
  const double start_ms = std::exchange(last_ms_, now());
  return last_ms_ - start_ms;
}

double StageTimer::now() const { return resources_->clock_ms ? resources_->clock_ms() : 0.0; }

}  // namespace boresight
