#include "workbench/metrics/metrics.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "workbench/metrics/hausdorff.h"

namespace boresight {
namespace {

ErrorStatistics summarise(const std::vector<double>& errors) {
  const Eigen::Map<const Eigen::ArrayXd> values(errors.data(),
                                                static_cast<Eigen::Index>(errors.size()));
  const double lower_middle = quantile(errors, 0.5 - 0.25 / static_cast<double>(errors.size()));
  return {std::sqrt(values.square().mean()), values.mean(), 0.5 * (lower_middle + median(errors)),
          values.maxCoeff(), values.minCoeff()};
}

/// The distance travelled up to each pair.
std::vector<double> distances(std::span<const PosePair> pairs, Pose PosePair::* which) {
  std::vector<double> result{0.0};
  for (std::size_t i = 1; i < pairs.size(); ++i) {
    result.push_back(result.back() +
                     ((pairs[i].*which).translation - (pairs[i - 1].*which).translation).norm());
  }
  return result;
}

std::vector<Vector3d> positionsOf(std::span<const PosePair> pairs, Pose PosePair::* which) {
  std::vector<Vector3d> positions;
  positions.reserve(pairs.size());
  for (const PosePair& pair : pairs) positions.push_back((pair.*which).translation);
  return positions;
}

double angleDegrees(const Pose& pose) { return logRotation(pose.rotation).norm() / kDegree; }

std::optional<RelativeError> relativeError(std::span<const PosePair> pairs, double delta_m) {
  const std::vector<StretchError> errors = stretchErrors(pairs, delta_m);
  if (errors.empty()) return std::nullopt;
  const auto over = [&](double StretchError::* field) {
    std::vector<double> values(errors.size());
    std::ranges::transform(errors, values.begin(), field);
    return summarise(values);
  };
  return RelativeError{errors.size(), over(&StretchError::translation_m),
                       over(&StretchError::rotation_deg), over(&StretchError::ratio)};
}

}  // namespace

std::vector<StretchError> stretchErrors(std::span<const PosePair> pairs, double delta_m) {
  const std::vector<double> travelled = distances(pairs, &PosePair::reference);
  std::vector<StretchError> errors;
  for (std::size_t i = 0, j = 1; i < pairs.size(); ++i) {
    while (j < pairs.size() && travelled[j] - travelled[i] < delta_m) ++j;
    if (j == pairs.size()) break;
    const Pose error = (pairs[i].reference.inverse() * pairs[j].reference).inverse() *
                       (pairs[i].estimate.inverse() * pairs[j].estimate);
    const double metres = error.translation.norm();
    errors.push_back({metres, angleDegrees(error), metres / (travelled[j] - travelled[i])});
  }
  return errors;
}

std::optional<double> Metrics::perLength(double metres) const {
  if (reference_length_m < 1e-6) return std::nullopt;
  return metres / reference_length_m;
}

std::optional<double> findFrameTurnDeg(std::span<const PosePair> pairs) {
  constexpr double kLeastTurnDeg = 10.0;
  constexpr double kMostScatterShare = 0.25;
  if (pairs.size() < 3) return std::nullopt;
  const Similarity reference_from_estimate = align(pairs, Alignment::kSe3);
  std::vector<Quaterniond> errors;
  Matrix3d sum = Matrix3d::Zero();
  for (const PosePair& pair : pairs) {
    errors.push_back(pair.reference.rotation.conjugate() *
                     (reference_from_estimate * pair.estimate).rotation);
    sum += errors.back().toRotationMatrix();
  }
  const Quaterniond mean(nearestRotation(sum));
  double squares = 0.0;
  for (const Quaterniond& error : errors) squares += square(error.angularDistance(mean));
  const double turn_rad = logRotation(mean).norm();
  const bool constant =
      std::sqrt(squares / static_cast<double>(errors.size())) < kMostScatterShare * turn_rad;
  return constant && turn_rad > kLeastTurnDeg * kDegree ? std::optional(turn_rad / kDegree)
                                                        : std::nullopt;
}

Metrics evaluate(std::span<const PosePair> pairs, Alignment alignment, double rpe_delta_m) {
  if (pairs.size() < 2) {
    throw Error({}, "the two trajectories share fewer than two instants",
                "Check that they are of the same flight, on the same clock");
  }
  const Similarity reference_from_estimate = align(pairs, alignment);
  std::vector<PosePair> aligned(pairs.begin(), pairs.end());
  std::vector<double> metres;
  std::vector<double> degrees;
  for (PosePair& pair : aligned) {
    pair.estimate = reference_from_estimate * pair.estimate;
    const Pose error = pair.reference.inverse() * pair.estimate;
    metres.push_back(error.translation.norm());
    degrees.push_back(angleDegrees(error));
  }

  return {.pairs = pairs.size(),
          .ate_m = summarise(metres),
          .ate_deg = summarise(degrees),
          .rpe = relativeError(aligned, rpe_delta_m),
          .hausdorff_m = hausdorffDistance(positionsOf(aligned, &PosePair::estimate),
                                           positionsOf(aligned, &PosePair::reference)),
          .reference_length_m = distances(pairs, &PosePair::reference).back(),
          .estimate_length_m = distances(pairs, &PosePair::estimate).back(),
          .scale = align(pairs, Alignment::kSim3).scale,
          .final_drift_m = metres.back()};
}

}  // namespace boresight
