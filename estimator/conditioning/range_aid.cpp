#include "estimator/conditioning/range_aid.h"

#include "core/base/local_vector.h"

namespace boresight {
namespace {

constexpr Nanoseconds kHitLifetime = kSecond / 4;
/// The half-angle of the cone in which features get a depth: about the central fifth of a typical
/// lens's view.
constexpr double kHitConeRad = 0.15;
/// A floor on a feature's angle from the beam, for the beam's mounting error and the roughness of
/// the surface.
constexpr double kLeastAngleRad = 0.01;
constexpr std::size_t kMostRangedFeatures = 4;

}  // namespace

std::optional<std::pair<double, RangePrior>> BeamHit::priorAlong(const Vector3d& eye,
                                                                 const Vector3d& ray, bool upright,
                                                                 double ground_slope) const {
  const Vector3d normal = upright && beam.z() < -0.5 ? Vector3d::UnitZ() : beam;
  const Vector3d to_hit = point - eye;
  if (!(ray.dot(to_hit) > std::cos(kHitConeRad) * to_hit.norm())) return std::nullopt;
  const double inverse_range = ray.dot(normal) / to_hit.dot(normal);
  if (!(inverse_range > 0.0 && std::isfinite(inverse_range))) return std::nullopt;
  const double angle = std::hypot(ray.cross(to_hit.normalized()).norm(), kLeastAngleRad);
  const double share =
      std::hypot(ground_slope * angle / std::abs(ray.dot(normal)), sigma_m / range_m);
  return std::pair(angle, RangePrior{inverse_range, share * inverse_range});
}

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
      hit_time_ = sample.time;
      hit_ = {sensor.translation + *result.range_m * beam, beam, *result.range_m, result.sigma_m};
    }
    if (result.rejected) return AidStatus::kRejected;
    return result.range_m ? AidStatus::kUsed : AidStatus::kSilent;
  });
  if (hit_ && params.enabled && motion.time - hit_time_ <= kHitLifetime) {
    report.value = hit_->range_m;
    const bool all_look_there = std::ranges::all_of(frame.exposures, [&](const Exposure& exposure) {
      return (body_from_sensor_.rotation.conjugate() * exposure.mount.rotation * Vector3d::UnitZ())
                 .z() > std::cos(45.0 * kDegree);
    });
    if (all_look_there) frame.scene_inverse_depth = 1.0 / hit_->range_m;
    addDepthPriors(*hit_, motion, params.ground_slope, frame);
  }
  return report;
}

double RangeAid::downwardShare(std::span<const ImuStep> steps) const {
  Vector3d force = Vector3d::Zero();
  for (const ImuStep& step : steps) force += step.duration_s * step.accel;
  const double share = -force.normalized().dot(body_from_sensor_.rotation * Vector3d::UnitZ());
  return share > 0.5 ? share : 0.0;
}

void RangeAid::addDepthPriors(const BeamHit& hit, const RecentMotion& motion, double ground_slope,
                              Measurements& frame) {
  LocalVector<Pose, 16> cameras;
  for (const Exposure& exposure : frame.exposures)
    cameras.push_back(motion.state.world_from_body * exposure.bodyFromCamera());
  LocalVector<std::tuple<double, std::size_t, RangePrior>, 128> near;
  for (std::size_t i = 0; i < frame.observations.size(); ++i) {
    const Observation& seen = frame.observations[i];
    const Pose& camera = cameras[seen.camera];
    if (const auto found = hit.priorAlong(camera.translation, camera.rotation * seen.bearing,
                                          motion.started, ground_slope))
      near.emplace_back(found->first, i, found->second);
  }
  std::ranges::sort(near, {}, [](const auto& entry) {
    return std::pair(std::get<0>(entry), std::get<1>(entry));
  });
  near.resize(std::min(near.size(), kMostRangedFeatures));
  // The n features share one reading, so each deviation is inflated by sqrt(n).
  for (const auto& [angle, i, prior] : near)
    frame.observations[i].range = {prior.inverse_range,
                                   prior.sigma * std::sqrt(static_cast<double>(near.size()))};
}

}  // namespace boresight
