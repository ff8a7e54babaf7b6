#include "estimator/backend/health.h"

#include <cmath>

#include <fmt/core.h>

#include "estimator/start/inertial_start.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestInliers = 5;
/// A slow camera leaves the other cameras' frames without observations. Gaps up to this long do not
/// count as coasting.
constexpr double kShortestCoastS = 0.12;
constexpr double kMemoryS = 0.3;
constexpr double kFewestOutliersToJudge = 50.0;
/// A healthy flight rejects a few percent of its observations.
constexpr double kWorstOutlierShare = 0.3;
/// A moving object also causes many outliers, but the settled landmarks remain inliers.
constexpr double kFewestSettledShare = 0.15;
/// They also remain inliers when the velocity is wrong and they are far away. That is likely after
/// an IMU fault, so for this long afterwards they do not count, and the outlier limit is lower.
constexpr Nanoseconds kDistrustSpan = kSecond;
constexpr double kWorstShareAfterFault = 0.2;
/// Blur or a jolt also loses the features, but new ones settle within this time.
constexpr double kLongestContradictionS = 0.3;
/// Real flights stay under a tenth of this misfit. An understated IMU noise also raises the misfit,
/// but not by kSuddenFactor from one keyframe to the next.
constexpr double kWorstInertialMisfit = 50.0;
constexpr double kSuddenFactor = 20.0;

}  // namespace

HealthMonitor::Verdict HealthMonitor::judge(Nanoseconds time, const NavState& state,
                                            const Evidence& seen, const Params& params) {
  const double fading = std::exp(-toSeconds(time - last_time_) / kMemoryS);
  inliers_ = fading * inliers_ + static_cast<double>(seen.inliers);
  outliers_ = fading * outliers_ + static_cast<double>(seen.outliers);
  settled_ = fading * settled_ + static_cast<double>(seen.settled_inliers);
  last_time_ = time;
  if (seen.inliers >= kFewestInliers || seen.at_rest) last_seen_ = time;
  const double blind_s = toSeconds(time - last_seen_);

  if (seen.imu_unsure) last_unsure_ = time;
  const double all = inliers_ + outliers_;
  const bool distrusted = time - last_unsure_ <= kDistrustSpan;
  if (outliers_ <= kFewestOutliersToJudge ||
      outliers_ <= (distrusted ? kWorstShareAfterFault : kWorstOutlierShare) * all ||
      (settled_ >= kFewestSettledShare * all && !distrusted))
    last_agreed_ = time;

  const bool shocked = seen.inertial_misfit > kWorstInertialMisfit &&
                       seen.inertial_misfit > kSuddenFactor * last_misfit_;
  if (!std::isnan(seen.inertial_misfit)) last_misfit_ = seen.inertial_misfit;

  Verdict verdict{blind_s > kShortestCoastS, {}};
  const double speed = state.velocity.norm();
  if (!std::isfinite(speed + state.world_from_body.translation.sum() +
                     state.world_from_body.rotation.norm())) {
    verdict.divergence = "the solution is no longer finite";
  } else if (speed > params.health.max_speed_m_s) {
    verdict.divergence =
        fmt::format("the speed reached {:.0f} m/s, above health.max_speed_m_s", speed);
  } else if (std::string fault = findBiasFault(state.bias, params.start); !fault.empty()) {
    verdict.divergence = std::move(fault);
  } else if (toSeconds(time - last_agreed_) > kLongestContradictionS) {
    verdict.divergence =
        fmt::format("{:.0f}% of the features contradict the motion that the IMU gives",
                    100.0 * outliers_ / all);
  } else if (shocked) {
    verdict.divergence = "the IMU has given a sudden motion that the cameras do not show";
  } else if (blind_s > params.health.max_coast_s) {
    verdict.divergence =
        fmt::format("no features for {:.1f} s, longer than health.max_coast_s", blind_s);
  }
  return verdict;
}

}  // namespace boresight
