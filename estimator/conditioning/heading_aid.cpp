#include "estimator/conditioning/heading_aid.h"

namespace boresight {
namespace {

constexpr double kHeadingGateSigmas = 5.0;
/// Short, since the gyroscope's bias is not known before the start.
constexpr double kStartMemoryS = 0.5;

}  // namespace

std::optional<Quaterniond> HeadingAid::startTurn(Nanoseconds time) const {
  if (!last_time_ || time - *last_time_ > kAidSilence || mean_turn_.isZero()) return std::nullopt;
  return Quaterniond(nearestRotation(mean_turn_));
}

void HeadingAid::restart(bool aligned) {
  zero_ = AidZero(aligned ? std::optional(0.0) : std::nullopt);
  mean_turn_.setZero();
  innovation_rad_.reset();
}

AidReport HeadingAid::update(const RecentMotion& motion, const Params::Heading& params,
                             Measurements& frame) {
  AidReport report;
  const double sigma_rad = kDegree * params.noise_deg;
  report.status = queue_.drain(motion.time, params.enabled, [&](const AttitudeSample& sample) {
    if (!(std::abs(sample.world_from_imu.norm() - 1.0) < 0.1)) return AidStatus::kRejected;
    const Matrix3d turn =
        (sample.world_from_imu.normalized() * motion.poseAt(sample.time).rotation.conjugate())
            .toRotationMatrix();
    if (!motion.started) {
      const double since_s = std::abs(toSeconds(sample.time - last_time_.value_or(sample.time)));
      mean_turn_ = std::exp(-since_s / kStartMemoryS) * mean_turn_ + turn;
      last_time_ = sample.time;
      return AidStatus::kUsed;
    }
    const double zero = zero_.value().value_or(0.0);
    const double innovation = std::remainder(yawOf(turn) - zero, 2.0 * kPi);
    const bool known = zero_.value().has_value();
    if (known) report.reading = innovation / kDegree;
    if (!zero_.accepts(sample.time, zero + innovation, kHeadingGateSigmas * sigma_rad))
      return AidStatus::kRejected;
    innovation_rad_ = known ? std::optional(innovation) : std::nullopt;
    last_time_ = sample.time;
    return AidStatus::kUsed;
  });
  if (params.enabled && motion.started && innovation_rad_ &&
      motion.time - last_time_.value() <= kAidSilence) {
    report.value = *innovation_rad_ / kDegree;
    report.sigma = params.noise_deg;
    frame.aids.heading = {
        expRotation(*innovation_rad_ * Vector3d::UnitZ()) * motion.state.world_from_body.rotation,
        sigma_rad};
  }
  return report;
}

}  // namespace boresight
