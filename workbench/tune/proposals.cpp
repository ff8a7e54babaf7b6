#include "workbench/tune/proposals.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <set>

#include "core/base/random.h"
#include "core/inertial/filter_design.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

constexpr std::size_t kQuasiRandomTrials = 12;
constexpr int kMostAttempts = 300;

/// Point `number` of Roberts' low-discrepancy sequence, with a random offset. Its steps are the
/// inverse powers of a generalised golden ratio, which fill a cube evenly.
Params quasiRandomSample(const TunePlan& plan, std::size_t number) {
  double ratio = 2.0;
  for (int i = 0; i < 30; ++i)
    ratio = std::pow(1.0 + ratio, 1.0 / static_cast<double>(plan.axes.size() + 1));
  Random offsets(plan.seed);
  Params params = plan.start;
  double step = 1.0;
  for (const SearchAxis& axis : plan.axes) {
    step /= ratio;
    axis.param->set(params, axis.valueAt(std::fmod(
                                offsets.uniform() + step * static_cast<double>(number), 1.0)));
  }
  return params;
}

Params breed(const TunePlan& plan, const TuneResult& known, double width, Random& random) {
  const auto leader = [&]() -> const Params& {
    const auto among = static_cast<double>(std::min<std::size_t>(known.ranking.size(), 5));
    const double draw = random.uniform();
    return known.trials[known.ranking[static_cast<std::size_t>(among * draw * draw)]].params;
  };
  const bool along_front = random.uniform() < 0.25;
  const Params& parent =
      along_front ? known.trials[known.front[random.bits() % known.front.size()]].params : leader();
  const Params& mate = leader();
  Params child = plan.start;
  for (const SearchAxis& axis : plan.axes) {
    double value = axis.param->get(random.uniform() < 0.25 ? mate : parent);
    // An axis with few discrete values needs a wider mutation, or it would never change.
    const double reach = axis.values.empty()
                             ? width
                             : std::max(width, 0.5 / static_cast<double>(axis.values.size()));
    const bool moved = random.uniform() < 0.5;
    if (moved || !axis.values.empty() || value < axis.low || value > axis.high)
      value = axis.valueAt(
          std::clamp(axis.shareOf(value) + (moved ? reach * random.normal() : 0.0), 0.0, 1.0));
    axis.param->set(child, value);
  }
  return child;
}

/// The start, with each searched value as near to its default as the axis allows.
Params nearDefaults(const TunePlan& plan) {
  Params params = plan.start;
  for (const SearchAxis& axis : plan.axes) {
    const double initial = axis.param->initial;
    axis.param->set(params, axis.values.empty() ? std::clamp(initial, axis.low, axis.high)
                                                : axis.valueAt(axis.shareOf(initial)));
  }
  return params;
}

/// The error from designing that filter for the IMU of one of the logs; null if it suits them all.
std::exception_ptr filterRefusal(const TunePlan& plan, const Params& params) {
  if (params.prefilter == plan.start.prefilter) return nullptr;
  try {
    for (const TunePart& part : plan.parts)
      std::ignore = designFilter(params.prefilter, rigAsLogged(*part.playback).imu.value().rate_hz);
  } catch (const Error&) {
    return std::current_exception();
  }
  return nullptr;
}

}  // namespace

std::vector<Params> proposeTrials(const TunePlan& plan, const TuneResult& known,
                                  std::size_t count) {
  std::set<std::vector<double>> tried;
  const auto is_new = [&](const Params& params) {
    std::vector<double> values;
    for (const ParamDeclaration& param : paramDeclarations()) values.push_back(param.get(params));
    return tried.insert(std::move(values)).second;
  };
  for (const TuneTrial& trial : known.trials) is_new(trial.params);
  std::vector<Params> proposed;
  std::exception_ptr refusal;
  const auto offer = [&](const Params& params) {
    if (proposed.size() >= count) return false;
    const std::exception_ptr refused = filterRefusal(plan, params);
    if (refused) refusal = refused;
    if (refused || !is_new(params)) return false;
    proposed.push_back(params);
    return true;
  };
  offer(plan.start);
  if (plan.try_defaults) offer(nearDefaults(plan));

  Random random(plan.seed, known.trials.size());
  const double width =
      std::max(0.07, 0.25 * std::sqrt(kQuasiRandomTrials /
                                      std::max(1.0, static_cast<double>(known.trials.size()))));
  for (int attempt = 0; attempt < kMostAttempts && proposed.size() < count; ++attempt) {
    const std::size_t number = known.trials.size() + proposed.size();
    // If mutation keeps giving settings that were tried or are refused, sample the whole space
    // instead.
    const bool explore =
        number < kQuasiRandomTrials || known.ranking.empty() || attempt > kMostAttempts / 4;
    if (offer(explore ? quasiRandomSample(plan, attempt == 0 ? number : random.bits() % 1'000'000)
                      : breed(plan, known, width, random)))
      attempt = -1;
  }
  if (refusal && tried.size() == 1) std::rethrow_exception(refusal);
  return proposed;
}

}  // namespace boresight
