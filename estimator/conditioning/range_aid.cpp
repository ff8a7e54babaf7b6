#include "estimator/conditioning/range_aid.h"

#include "core/base/local_vector.h"

namespace boresight {
namespace {

constexpr Nanoseconds kSpotLife = kSecond / 4;
/// About the central fifth of a usual lens's view.
constexpr double kSpotConeRad = 0.15;
/// The beam is mounted, and a feature lies on the surface, no better than this.
constexpr double kLeastAngleRad = 0.01;
constexpr std::size_t kMostRangedFeatures = 4;

}  // namespace

AidReport RangeAid::update(const RecentMotion& motion, const Params::Ranging& params,
                           Measurements& frame) {
  AidReport report;
  report.status = queue_.drain(motion.time, params.enabled, [&](const RangeSample& sample) {
    if (!sample.range_m || !(*sample.range_m > 0.0 && *sample.range_m < 1e5))
      return AidStatus::kSilent;
    const RangeFilter::Result result = filter_.add(sample.time, *sample.range_m, params);
    report.reading = *sample.range_m;
    if (result.range_m) {
      const Pose sensor = motion.poseAt(sample.time) * body_from_sensor_;
      const Vector3d beam = sensor.rotation * Vector3d::UnitZ();
      spot_ = {sample.time, sensor.translation + *result.range_m * beam, beam, *result.range_m,
               result.sigma_m};
    }
    if (result.rejected) return AidStatus::kRejected;
    return result.range_m ? AidStatus::kUsed : AidStatus::kSilent;
  });
  if (spot_ && params.enabled && motion.time - spot_->time <= kSpotLife) {
    report.value = spot_->range_m;
    const bool all_look_there = std::ranges::all_of(frame.exposures, [&](const Exposure& exposure) {
      return (body_from_sensor_.rotation.conjugate() * exposure.mount.rotation * Vector3d::UnitZ())
                 .z() > std::cos(45.0 * kDegree);
    });
    if (all_look_there) frame.scene_inverse_depth = 1.0 / spot_->range_m;
    lendDepth(*spot_, motion, params.ground_slope, frame);
  }
  return report;
}

double RangeAid::downwardShare(std::span<const ImuStep> steps) const {
  Vector3d force = Vector3d::Zero();
  for (const ImuStep& step : steps) force += step.duration_s * step.accel;
  const double share = -force.normalized().dot(body_from_sensor_.rotation * Vector3d::UnitZ());
  return share > 0.5 ? share : 0.0;
}

void RangeAid::lendDepth(const Spot& spot, const RecentMotion& motion, double ground_slope,
                         Measurements& frame) {
  // Around the spot the surface is taken to be level, or to face a beam that does not point down.
  const Vector3d normal = motion.started && spot.beam.z() < -0.5 ? Vector3d::UnitZ() : spot.beam;
  LocalVector<Pose, 16> cameras;
  for (const Exposure& exposure : frame.exposures)
    cameras.push_back(motion.state.world_from_body * exposure.bodyFromCamera());
  LocalVector<std::tuple<double, std::size_t, RangePrior>, 128> near;
  for (std::size_t i = 0; i < frame.observations.size(); ++i) {
    const Observation& seen = frame.observations[i];
    const Pose& camera = cameras[seen.camera];
    const Vector3d ray = camera.rotation * seen.bearing;
    const Vector3d to_spot = spot.point - camera.translation;
    if (!(ray.dot(to_spot) > std::cos(kSpotConeRad) * to_spot.norm())) continue;
    const double inverse_range = ray.dot(normal) / to_spot.dot(normal);
    const double angle = std::hypot(ray.cross(to_spot.normalized()).norm(), kLeastAngleRad);
    const double share =
        std::hypot(ground_slope * angle / std::abs(ray.dot(normal)), spot.sigma_m / spot.range_m);
    if (inverse_range > 0.0 && std::isfinite(inverse_range))
      near.emplace_back(angle, i, RangePrior{inverse_range, share * inverse_range});
  }
  std::ranges::sort(near, {}, [](const auto& entry) {
    return std::pair(std::get<0>(entry), std::get<1>(entry));
  });
  near.resize(std::min(near.size(), kMostRangedFeatures));
  // They share one reading.
  for (const auto& [angle, i, prior] : near)
    frame.observations[i].range = {prior.inverse_range,
                                   prior.sigma * std::sqrt(static_cast<double>(near.size()))};
}

}  // namespace boresight
