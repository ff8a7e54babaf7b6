#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "workbench/tune/tune_plan.h"

namespace boresight {

/// The result of one trial on one part.
struct PartResult {
  std::size_t poses = 0;
  double cpu_ms = 0.0;
  std::optional<double> error_m = {};  ///< Empty if there was nothing to score.
  double path_m = 0.0;
};

struct TuneTrial {
  Params params;
  std::vector<std::optional<PartResult>> results;  ///< For each part of the plan; empty until run.
};

/// A trial's figures over the parts that are searched on, or over those held out.
struct TrialFigures {
  /// The geometric mean, so that no log outweighs the others by its size. Infinite if the trial
  /// failed on any: a path that leaves out the hard stretches must not win.
  double error_m = std::numeric_limits<double>::infinity();
  double cpu_ms = 0.0;  ///< Processor time per frame on the slowest part.
};

/// What a search has found so far. Trials are known by their number; 0 is the start.
struct TuneResult {
  std::vector<TuneTrial> trials;
  /// Each trial's figures; empty until it has been run on all parts of that kind.
  std::vector<std::optional<TrialFigures>> searched;
  std::vector<std::optional<TrialFigures>> held_out;
  /// The Pareto front of error and cost, cheapest first.
  std::vector<std::size_t> front;
  /// The trials within the budget, by rising error, and then the others, by rising cost. Failed and
  /// unfinished trials are left out.
  std::vector<std::size_t> ranking;
  std::optional<std::size_t> best;  ///< Empty if none is within the budget.
};

[[nodiscard]] TuneResult rankTrials(const TunePlan& plan, std::vector<TuneTrial> trials);

}  // namespace boresight
