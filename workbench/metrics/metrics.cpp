#include "workbench/metrics/metrics.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/statistics.h"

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

/// The greatest distance from a point of one path to the nearest point of the other. The inner
/// search stops once it cannot raise the maximum, which the point's own pair usually shows at once.
double directedHausdorff(std::span<const PosePair> pairs, Pose PosePair::* from,
                         Pose PosePair::* to) {
  double largest = 0.0;
  std::size_t nearest = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto distance = [&](std::size_t j) {
      return ((pairs[i].*from).translation - (pairs[j].*to).translation).squaredNorm();
    };
    if (distance(i) < distance(nearest)) nearest = i;
    double least = distance(nearest);
    for (std::size_t j = 0; j < pairs.size() && least > largest; ++j) {
      if (distance(j) < least) {
        least = distance(j);
        nearest = j;
      }
    }
    largest = std::max(largest, least);
  }
  return std::sqrt(largest);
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
          .hausdorff_m =
              std::max(directedHausdorff(aligned, &PosePair::estimate, &PosePair::reference),
                       directedHausdorff(aligned, &PosePair::reference, &PosePair::estimate)),
          .reference_length_m = distances(pairs, &PosePair::reference).back(),
          .estimate_length_m = distances(pairs, &PosePair::estimate).back(),
          .scale = align(pairs, Alignment::kSim3).scale,
          .final_drift_m = metres.back()};
}

}  // namespace boresight
