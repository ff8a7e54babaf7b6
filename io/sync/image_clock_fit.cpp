#include "io/sync/image_clock_fit.h"

#include <utility>

#include "io/sync/linear_rate_fit.h"
#include "io/sync/offset_search.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestSharedTurns = 40;
constexpr Nanoseconds kSameOffset = kSecond / 4;
constexpr Nanoseconds kScanStep = 20 * kMillisecond;

struct TurnMatch {
  ClockFit clock;
  /// The logarithm of the likelihood ratio against unrelated signals, up to a factor.
  double evidence = 0.0;
};

/// The turns that lie within the IMU's samples once `offset` is added to their times.
std::span<const CameraTurn> sharedTurns(std::span<const CameraTurn> turns,
                                        std::span<const ImuSample> imu, Nanoseconds offset) {
  const auto first =
      std::ranges::lower_bound(turns, imu.front().time - offset, {}, &CameraTurn::from);
  return {first, std::max(first, std::ranges::upper_bound(turns, imu.back().time - offset, {},
                                                          &CameraTurn::to))};
}

TurnMatch matchNear(std::span<const CameraTurn> all, std::span<const ImuSample> imu,
                    Nanoseconds peak) {
  const std::span<const CameraTurn> shared = sharedTurns(all, imu, peak);
  std::vector<CameraTurn> turns(shared.begin(), shared.end());
  for (CameraTurn& turn : turns) {
    turn.from += peak;
    turn.to += peak;
  }
  LinearRateFit rates;
  rates.add(turns, imu);
  if (rates.count() < kFewestSharedTurns) return {};
  // Smooth motion has a broad optimum, which may lie beyond the first search's reach.
  constexpr Nanoseconds kReach = 8 * kScanStep;
  Nanoseconds rest = 0;
  for (int search = 0; search < 6; ++search) {
    const Nanoseconds centre =
        std::exchange(rest, rates.bestOffset(rest, kReach, kScanStep / 2, {}));
    if (std::abs(rest - centre) < kReach) break;
  }
  rest = rates.bestOffset(rest, kScanStep / 2, kMillisecond / 2, {});
  const auto [matrix, unexplained] = rates.fit(rest, {});
  if (!(unexplained < 1.0)) return {};
  return {{.map = {-peak - rest},
           .deviation_s = rates.offsetSigmaS(rest, matrix),
           .overlap_s = toSeconds(turns.back().to - turns.front().from),
           .misfit = unexplained},
          -std::log(unexplained + 1e-6) * static_cast<double>(rates.count())};
}

/// The slopes of one broad peak must not crowd out the other peaks.
OffsetCurve localMaximaOf(const OffsetCurve& curve) {
  OffsetCurve maxima;
  for (std::size_t i = 1; i + 1 < curve.size(); ++i) {
    if (!(curve[i - 1].score > curve[i].score) && !(curve[i + 1].score > curve[i].score))
      maxima.push_back(curve[i]);
  }
  return maxima;
}

/// Whether the first match is clearly better than those at other offsets.
bool standsOut(std::span<const TurnMatch> matches) {
  constexpr double kCloseMisfit = 0.6;
  constexpr double kMostRivalShare = 0.6;
  constexpr double kMostChanceShare = 1.0 / 3.0;
  constexpr double kLeastEvidence = 40.0;
  const TurnMatch& best = matches.front();
  std::vector<TurnMatch> others;
  std::ranges::copy_if(matches, std::back_inserter(others), [&](const TurnMatch& other) {
    return other.evidence > 0.0 &&
           std::abs(other.clock.map.offset - best.clock.map.offset) > kSameOffset;
  });
  if (best.evidence > 0.0 && best.clock.misfit < kCloseMisfit) {
    // Motion that repeats itself fits as well at another offset, though over fewer turns.
    return std::ranges::none_of(others, [&](const TurnMatch& other) {
      return other.evidence > kMostRivalShare * best.evidence &&
             kMostRivalShare * other.clock.misfit < best.clock.misfit;
    });
  }
  // Before a flat scene, travel is easily taken for a turn, so even the right offset fits loosely.
  // The other offsets then show how well unrelated motion fits by chance.
  return best.evidence > kLeastEvidence && others.size() >= 3 &&
         others.front().evidence < kMostChanceShare * best.evidence;
}

}  // namespace

std::optional<ClockFit> fitClockToTurns(std::span<const CameraTurn> turns,
                                        std::span<const ImuSample> imu) {
  constexpr Nanoseconds kLongestImu = 6 * 3600 * kSecond;
  if (turns.size() < kFewestSharedTurns || imu.size() < 2 ||
      imu.back().time - imu.front().time > kLongestImu)
    return std::nullopt;
  OffsetCurve curve = correlateRates(
      turns, MeanRates(imu),
      {imu.front().time - turns.back().to, imu.back().time - turns.front().from, kScanStep});
  // A short overlap correlates well by chance.
  for (auto& [offset, score] : curve)
    score *= std::sqrt(static_cast<double>(sharedTurns(turns, imu, offset).size()));
  const std::vector<TurnMatch> matches = fitPeaks(
      localMaximaOf(curve), {.count = 8, .separation = kSameOffset},
      [&](Nanoseconds peak) { return matchNear(turns, imu, peak); },
      [](const TurnMatch& match) { return -match.evidence; });
  return !matches.empty() && standsOut(matches) ? std::optional(matches.front().clock)
                                                : std::nullopt;
}

}  // namespace boresight
