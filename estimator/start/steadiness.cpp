#include "estimator/start/steadiness.h"

namespace boresight {
namespace {

constexpr double kMeanSpanS = 0.0999;
constexpr std::size_t kMeansKept = 5;

}  // namespace

void SteadinessDetector::update(std::span<const ImuStep> steps) {
  for (const ImuStep& step : steps) {
    sum_ = {sum_.duration_s + step.duration_s, sum_.gyro + step.duration_s * step.gyro,
            sum_.accel + step.duration_s * step.accel, std::max(sum_.gap_s, step.gap_s)};
    if (sum_.duration_s < kMeanSpanS) continue;
    means_.push(
        {sum_.duration_s, sum_.gyro / sum_.duration_s, sum_.accel / sum_.duration_s, sum_.gap_s});
    sum_ = {};
    if (means_.size() > kMeansKept) means_.pop();
  }
}

bool SteadinessDetector::allNear(const Vector3d& gyro, const Vector3d& accel,
                                 const Params::Rest& params) const {
  return std::ranges::all_of(means_, [&](const ImuStep& mean) {
    return mean.gap_s < 2.0 * kMeanSpanS && (mean.gyro - gyro).norm() < params.max_rate_rad_s &&
           (mean.accel - accel).norm() < params.max_accel_m_s2;
  });
}

bool SteadinessDetector::isSteady(const Params& params) const {
  if (means_.empty()) return true;
  ImuStep overall;
  for (const ImuStep& mean : means_) {
    overall.gyro += mean.gyro / static_cast<double>(means_.size());
    overall.accel += mean.accel / static_cast<double>(means_.size());
  }
  return allNear(overall.gyro, overall.accel, params.rest) &&
         overall.gyro.norm() < 2.0 * params.start.gyro_bias_rad_s &&
         std::abs(overall.accel.norm() - kGravity) < 5.0 * params.start.accel_bias_m_s2;
}

bool SteadinessDetector::isUnaccelerated(const NavState& state, const Params::Rest& params) const {
  return means_.size() == kMeansKept &&
         allNear(state.bias.gyro,
                 state.bias.accel - state.world_from_body.rotation.conjugate() * gravityInWorld(),
                 params);
}

}  // namespace boresight
