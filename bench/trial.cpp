#include "bench/trial.h"

#include <filesystem>

#include <fmt/core.h>

#include "core/params/params_file.h"
#include "io/sim/simulated_log.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {
namespace {

void record(Trial& trial, const Playback& playback, const FrameReport& report) {
  trial.analysis.add(playback, report);
  for (std::size_t i = 0; i < report.times.ms.size(); ++i)
    trial.squared_times.ms[i] += std::pow(report.times.ms[i], 2);
  trial.frame_ms.push_back(report.times.total());
  auto& [squares, count] = trial.prediction_squares.emplace_back();
  for (const CameraReport& camera : report.cameras) {
    const auto tracked = static_cast<double>(
        std::ranges::count(camera.tracks, TrackFate::kTracked, &TrackReport::fate));
    squares += tracked * std::pow(camera.predictionErrorPx().value_or(0.0), 2);
    count += tracked;
  }
}

}  // namespace

Params Variant::assigned() const {
  Params result = params;
  for (const std::string& assignment : assignments) assignParam(result, assignment);
  return result;
}

double Trial::predictionErrorPx(std::size_t first, std::size_t last) const {
  double squares = 0.0;
  double count = 0.0;
  for (std::size_t i = first; i < std::min(last, prediction_squares.size()); ++i) {
    squares += prediction_squares[i].first;
    count += prediction_squares[i].second;
  }
  return std::sqrt(squares / count);
}

std::vector<Trial> runTogether(const std::shared_ptr<const Log>& log,
                               const std::vector<Variant>& variants) {
  std::vector<std::shared_ptr<const Playback>> playbacks;
  std::vector<Runner> runners;
  runners.reserve(variants.size());
  for (const Variant& variant : variants) {
    runners.emplace_back(playbacks.emplace_back(
                             std::make_shared<const Playback>(log, variant.rig, variant.selection)),
                         variant.assigned(), EstimatorMode::kOdometry);
  }
  std::vector<Trial> trials(variants.size());
  const Resources resources{Executor(1), threadCpuMs};
  while (!std::ranges::all_of(runners, &Runner::finished)) {
    for (std::size_t i = 0; i < runners.size(); ++i) {
      if (!runners[i].finished()) record(trials[i], *playbacks[i], runners[i].step(resources));
    }
  }
  for (std::size_t i = 0; i < trials.size(); ++i) {
    trials[i].pairs = pairByTime(trials[i].analysis.estimate, playbacks[i]->readGroundTruth());
    trials[i].metrics = evaluate(trials[i].pairs, Alignment::kSe3);
  }
  return trials;
}

std::optional<std::string> Settings::realData(const std::string& name) const {
  if (std::string path = data + "/" + name; std::filesystem::exists(path)) return path;
  fmt::print(stderr, "{} is left out: it is not in '{}'. See --data.\n", name, data);
  return std::nullopt;
}

std::vector<Variant> Settings::applyTo(std::vector<Variant> variants) const {
  for (Variant& variant : variants)
    variant.assignments.insert(variant.assignments.begin(), assignments.begin(), assignments.end());
  return variants;
}

std::vector<std::vector<Trial>> runSeeds(const Scenario& scenario,
                                         const std::vector<Variant>& variants,
                                         const Settings& settings,
                                         const std::function<void(Scenario&)>& adapt) {
  std::vector<std::vector<Trial>> trials(variants.size(), std::vector<Trial>(settings.seeds));
  Executor(0).forEach(settings.seeds, [&](std::size_t number) {
    Scenario seeded = scenario;
    seeded.seed = number + 1;
    if (adapt) adapt(seeded);
    std::vector<Trial> results = runTogether(simulate(seeded), settings.applyTo(variants));
    for (std::size_t i = 0; i < results.size(); ++i) trials[i][number] = std::move(results[i]);
  });
  return trials;
}

double meanOf(const std::vector<Trial>& trials, const std::function<double(const Trial&)>& figure) {
  double sum = 0.0;
  for (const Trial& trial : trials) sum += figure(trial);
  return sum / static_cast<double>(trials.size());
}

void printTable(const std::string& title, const std::string& columns) {
  std::string rule = "|---|";
  for (auto bars = std::ranges::count(columns, '|'); bars > 0; --bars) rule += "---|";
  fmt::print("\n## {}\n\n| {} |\n{}\n", title, columns, rule);
}

}  // namespace boresight::bench
