#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/params/params.h"
#include "io/sim/scenario.h"
#include "workbench/analysis/analysis.h"
#include "workbench/metrics/metrics.h"

namespace boresight::bench {

/// One way to run a log.
struct Variant {
  std::string name;
  std::vector<std::string> assignments = {};  ///< "key=value"
  Selection selection = {};
  Params params = {};           ///< Before the assignments.
  std::optional<Rig> rig = {};  ///< It is laid over the log's own.

  [[nodiscard]] Params assigned() const;
};

struct Trial {
  Analysis analysis;
  std::vector<double> frame_ms;  ///< CPU time of the estimator on one thread, without decoding.
  StageTimes squared_times;      ///< Summed over the frames.
  /// For each frame, the sum of the squared prediction errors and their number.
  std::vector<std::pair<double, double>> prediction_squares;
  std::vector<PosePair> pairs;
  Metrics metrics;

  [[nodiscard]] double msPerFrame() const { return analysis.msPerFrame(); }
  [[nodiscard]] double ateM() const { return metrics.ate_m.rmse; }
  /// Over the frames from `first` up to `last`.
  [[nodiscard]] double predictionErrorPx(std::size_t first, std::size_t last) const;
};

/// Runs the variants in turn, frame by frame. Each image is rendered only once, and whatever
/// else loads the machine weighs on all of them alike.
[[nodiscard]] std::vector<Trial> runTogether(const std::shared_ptr<const Log>& log,
                                             const std::vector<Variant>& variants);

struct Settings {
  int seeds = 5;
  std::string data;                      ///< The folder of real data.
  std::vector<std::string> assignments;  ///< Applied before each variant's own.

  /// The path of something in that folder; empty, with a message, if it is not there.
  [[nodiscard]] std::optional<std::string> realData(const std::string& name) const;
  [[nodiscard]] std::vector<Variant> applyTo(std::vector<Variant> variants) const;
  [[nodiscard]] Params paramsOf(const Variant& variant) const {
    return applyTo({variant}).front().assigned();
  }
};

/// For each variant, its trial with each seed. `adapt` may change the scenario by its seed.
[[nodiscard]] std::vector<std::vector<Trial>> runSeeds(
    const Scenario& scenario, const std::vector<Variant>& variants, const Settings& settings,
    const std::function<void(Scenario&)>& adapt = {});

[[nodiscard]] double meanOf(const std::vector<Trial>& trials,
                            const std::function<double(const Trial&)>& figure);

/// Starts a Markdown table; `columns` are separated by " | ".
void printTable(const std::string& title, const std::string& columns);

}  // namespace boresight::bench
