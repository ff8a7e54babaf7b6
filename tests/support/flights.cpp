#include "tests/support/flights.h"

#include <fmt/format.h>

#include "io/log/forwarding_log.h"
#include "workbench/metrics/metrics.h"

namespace boresight::test {
namespace {

class AlteredLog final : public ForwardingLog {
 public:
  AlteredLog(const std::shared_ptr<const Log>& log, LogFaults faults)
      : ForwardingLog(log, log->index()), faults_(std::move(faults)) {}

  [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                   Nanoseconds to) const override {
    Samples samples = ForwardingLog::readStream(stream, from, to);
    if (faults_.samples) faults_.samples(samples);
    return samples;
  }
  [[nodiscard]] Image readImage(std::size_t camera, std::size_t number) const override {
    Image image = ForwardingLog::readImage(camera, number);
    if (faults_.image)
      faults_.image(image, camera, scenarioSeconds(index().cameras[camera].times[number]));
    return image;
  }

 private:
  LogFaults faults_;
};

}  // namespace

Scenario smallScenario(const std::string& name, double duration_s) {
  Scenario scenario = makeScenario(name);
  scenario.duration_s = duration_s;
  for (Camera& camera : scenario.rig.cameras) {
    std::vector<double> parameters = camera.lens.value().parameters();
    for (std::size_t i = 0; i < 4; ++i) parameters[i] /= 2.0;
    camera.lens = Lens(camera.lens.value().model(), parameters);
    camera.width /= 2;
    camera.height /= 2;
  }
  return scenario;
}

std::shared_ptr<const Playback> playbackOf(const Scenario& scenario) {
  return std::make_shared<const Playback>(simulate(scenario), std::nullopt);
}

std::shared_ptr<const Playback> withImu(const Scenario& scenario,
                                        std::function<bool(ImuSample&, double)> change) {
  return withFaults(scenario, {[change = std::move(change)](Samples& samples) {
                      for (ImuSample& sample : std::exchange(samples.imu, {})) {
                        if (change(sample, scenarioSeconds(sample.time)))
                          samples.imu.push_back(sample);
                      }
                    }});
}

std::shared_ptr<const Playback> withFaults(const Scenario& scenario, LogFaults faults) {
  return std::make_shared<const Playback>(
      std::make_shared<AlteredLog>(simulate(scenario), std::move(faults)), std::nullopt);
}

std::vector<Event> Flight::events(EventKind kind) const {
  std::vector<Event> found = analysis.events.all();
  std::erase_if(found, [&](const Event& event) { return event.kind != kind; });
  return found;
}

Flight fly(const std::shared_ptr<const Playback>& playback, const Params& params,
           EstimatorMode mode, int threads) {
  Flight flight;
  const Resources resources = timedResources(threads);
  for (Runner runner(playback, params, mode); !runner.finished();)
    flight.analysis.add(*playback, flight.reports.emplace_back(runner.step(resources)));
  if (const std::vector<PosePair> pairs =
          pairByTime(flight.analysis.estimate, playback->readGroundTruth());
      pairs.size() > 1) {
    const Metrics metrics = evaluate(pairs, Alignment::kYaw);
    flight.ate_m = metrics.ate_m.rmse;
    flight.scale = metrics.scale;
  }
  return flight;
}

std::string exactly(const Trajectory& trajectory) {
  std::string text;
  for (const auto& [time, pose] : trajectory) {
    text += fmt::format("{} {:a} {:a}\n", time, fmt::join(pose.translation, " "),
                        fmt::join(pose.rotation.coeffs(), " "));
  }
  return text;
}

}  // namespace boresight::test
