#pragma once

#include <functional>
#include <memory>

#include "io/log/playback.h"
#include "io/sim/simulated_log.h"
#include "workbench/analysis/analysis.h"
#include "workbench/replay/runner.h"

namespace boresight::test {

/// A built-in scenario of that length, with cameras of half the size so that tests stay quick.
[[nodiscard]] Scenario smallScenario(const std::string& name, double duration_s);
[[nodiscard]] std::shared_ptr<const Playback> playbackOf(const Scenario& scenario);
/// The log, with each IMU sample changed, or dropped where `change` returns false. It is also given
/// the sample's time in the scenario.
[[nodiscard]] std::shared_ptr<const Playback> withImu(
    const Scenario& scenario, std::function<bool(ImuSample&, double)> change);

/// What is done to a simulated log as it is read. Times are the scenario's.
struct LogFaults {
  std::function<void(Samples&)> samples = {};
  std::function<void(Image&, std::size_t camera, double time_s)> image = {};
};
[[nodiscard]] std::shared_ptr<const Playback> withFaults(const Scenario& scenario,
                                                         LogFaults faults);

/// As a driver stamps what reaches it every 20 ms.
[[nodiscard]] inline Nanoseconds inBursts(Nanoseconds time) {
  return time - time % (20 * kMillisecond) * 9 / 10;
}

[[nodiscard]] inline double scenarioSeconds(Nanoseconds time) {
  return toSeconds(time - kSimulatedEpoch);
}

struct Flight {
  std::vector<FrameReport> reports;
  Analysis analysis;
  double ate_m = NAN;
  double scale = NAN;

  [[nodiscard]] std::vector<Event> events(EventKind kind) const;
};

[[nodiscard]] Flight fly(const std::shared_ptr<const Playback>& playback, const Params& params = {},
                         EstimatorMode mode = EstimatorMode::kOdometry, int threads = 1);

/// Every bit of every pose.
[[nodiscard]] std::string exactly(const Trajectory& trajectory);

}  // namespace boresight::test
