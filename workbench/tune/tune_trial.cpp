#include "workbench/tune/tune_trial.h"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kLeastPoseShare = 0.9;
/// A path whose scale collapses has a small loop gap too. A trial therefore fails if its path is
/// shorter than this share of the median.
constexpr double kLeastLoopPathShare = 0.75;
/// Errors within this ratio count as equal, and the cheaper trial then wins.
constexpr double kSameError = 1.03;
/// Measured costs vary by this ratio, so a smaller saving does not displace the starting trial.
constexpr double kSameCost = 1.1;

std::vector<std::optional<TrialFigures>> figuresOver(const TunePlan& plan,
                                                     std::span<const TuneTrial> trials,
                                                     bool held_out) {
  const auto parts =
      static_cast<double>(std::ranges::count(plan.parts, held_out, &TunePart::held_out));
  std::vector<std::optional<TrialFigures>> figures(trials.size());
  if (parts > 0.0) figures.assign(trials.size(), TrialFigures{1.0, 0.0});
  for (std::size_t part = 0; part < plan.parts.size(); ++part) {
    if (plan.parts[part].held_out != held_out) continue;
    std::vector<double> poses;
    std::vector<double> paths;
    for (const TuneTrial& trial : trials) {
      const PartResult result = trial.results[part].value_or(PartResult{});
      poses.push_back(static_cast<double>(result.poses));
      if (result.error_m && plan.parts[part].reference.kind == ReferenceKind::kLoop)
        paths.push_back(result.path_m);
    }
    const double least_poses = kLeastPoseShare * quantile(poses, 1.0);
    const double least_path_m = kLeastLoopPathShare * median(paths);
    for (std::size_t i = 0; i < trials.size(); ++i) {
      const std::optional<PartResult>& result = trials[i].results[part];
      std::optional<TrialFigures>& sum = figures[i];
      if (!result) sum.reset();
      if (!result || !sum) continue;
      const bool whole = poses[i] >= least_poses && result->path_m >= least_path_m;
      sum->error_m *= std::pow(
          whole && result->error_m ? std::max(*result->error_m, 1e-6) : TrialFigures{}.error_m,
          1.0 / parts);
      sum->cpu_ms = std::max(sum->cpu_ms, result->cpu_ms);
    }
  }
  return figures;
}

}  // namespace

TuneResult rankTrials(const TunePlan& plan, std::vector<TuneTrial> trials) {
  TuneResult result;
  result.searched = figuresOver(plan, trials, false);
  result.held_out = figuresOver(plan, trials, true);
  result.trials = std::move(trials);
  const auto of = [&](std::size_t trial) {
    return result.searched[trial].value_or(TrialFigures{});
  };
  for (std::size_t i = 0; i < result.trials.size(); ++i) {
    if (std::isfinite(of(i).error_m)) result.ranking.push_back(i);
  }
  std::ranges::stable_sort(result.ranking, {}, [&](std::size_t i) { return of(i).cpu_ms; });
  for (const std::size_t i : result.ranking) {
    if (result.front.empty() || of(i).error_m < of(result.front.back()).error_m)
      result.front.push_back(i);
  }
  const auto too_costly = std::ranges::find_if(result.ranking, [&](std::size_t i) {
    return plan.budget_ms && of(i).cpu_ms > *plan.budget_ms;
  });
  std::ranges::stable_sort(result.ranking.begin(), too_costly, {},
                           [&](std::size_t i) { return of(i).error_m; });
  if (too_costly != result.ranking.begin()) {
    result.best = *std::ranges::find_if(result.front, [&](std::size_t i) {
      return of(i).error_m <= kSameError * of(result.ranking.front()).error_m;
    });
    const bool start_fits = std::find(result.ranking.begin(), too_costly, 0) != too_costly;
    if (start_fits && of(0).error_m <= kSameError * of(result.ranking.front()).error_m &&
        of(0).cpu_ms <= kSameCost * of(*result.best).cpu_ms)
      result.best = 0;
  }
  return result;
}

}  // namespace boresight
