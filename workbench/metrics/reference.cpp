#include "workbench/metrics/reference.h"

#include <cmath>

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Relative errors at the five longest distances in the series 0.1, 0.2, 0.5, 1, 2, ... m that fit
/// twice into the path.
std::vector<DriftBox> driftBoxes(std::span<const PosePair> pairs, double length_m) {
  constexpr std::size_t kMostBoxes = 5;
  std::vector<double> lengths;
  for (int power = -1; power < 6; ++power) {
    for (const double step : {1.0, 2.0, 5.0}) {
      if (const double metres = step * std::pow(10.0, power); 2.0 * metres <= length_m)
        lengths.push_back(metres);
    }
  }
  std::vector<DriftBox> boxes;
  for (const double metres : std::span(lengths).last(std::min(lengths.size(), kMostBoxes))) {
    std::vector<double> percent;
    for (const StretchError& error : stretchErrors(pairs, metres))
      percent.push_back(100.0 * error.ratio);
    boxes.push_back({metres,
                     percent.size(),
                     {quantile(percent, 0.05), quantile(percent, 0.25), median(percent),
                      quantile(percent, 0.75), quantile(percent, 0.95)}});
  }
  return boxes;
}

}  // namespace

std::vector<PosePair> pairWithPositions(std::span<const StampedPose> estimate,
                                        std::span<const StampedPose> positions,
                                        const Vector3d& marker, Alignment alignment) {
  // GPS fixes may be a second apart, so it is the estimate that is interpolated.
  std::vector<PosePair> pairs = pairByTime(positions, estimate);
  for (PosePair& pair : pairs) std::swap(pair.estimate, pair.reference);
  std::vector<PosePair> of_marker = pairs;
  for (PosePair& pair : of_marker) pair.estimate.translation = pair.estimate * marker;
  const Quaterniond turn = align(of_marker, alignment).pose.rotation;
  for (PosePair& pair : pairs) {
    pair.reference.rotation = turn * pair.estimate.rotation;
    pair.reference.translation -= pair.reference.rotation * marker;
  }
  return pairs;
}

std::optional<FlightScore> scoreFlight(std::span<const StampedPose> estimate,
                                       const Reference& reference) {
  if (estimate.size() < 2 || reference.kind == ReferenceKind::kNone) return std::nullopt;
  const auto distance = [](const StampedPose& a, const StampedPose& b) {
    return (a.world_from_body.translation - b.world_from_body.translation).norm();
  };
  FlightScore score{reference.kind, distance(estimate.front(), estimate.back())};
  score.reference_deviation_m = reference.deviation_m;
  for (std::size_t i = 1; i < estimate.size(); ++i)
    score.path_m += distance(estimate[i - 1], estimate[i]);
  if (reference.kind == ReferenceKind::kLoop) return score;

  Alignment alignment = reference.kind == ReferenceKind::kGps ? Alignment::kYaw : Alignment::kSe3;
  const std::vector<PosePair> pairs =
      reference.hasAttitudes()
          ? pairByTime(estimate, reference.path)
          : pairWithPositions(estimate, reference.path, reference.marker.value_or(Vector3d::Zero()),
                              alignment);
  if (pairs.size() < 2) return std::nullopt;
  Metrics metrics = evaluate(pairs, alignment);
  metrics.has_attitudes = reference.hasAttitudes();
  score.error_m = metrics.ate_m.rmse;
  score.metrics = metrics;
  score.drift = driftBoxes(pairs, metrics.reference_length_m);
  // On so short a path a fitted rotation is arbitrary, so it is drawn aligned by its first pose.
  if (metrics.reference_length_m < kShortestAlignedPathM) alignment = Alignment::kOrigin;
  score.estimate_from_reference = align(pairs, alignment).pose.inverse();
  return score;
}

const char* Reference::title() const {
  if (kind == ReferenceKind::kBatch) return "Batch estimate";
  return kind == ReferenceKind::kGps ? "GPS" : "Ground truth";
}

std::optional<std::string> findOpenLoop(std::span<const StampedPose> estimate) {
  // Odometry that works at all drifts by a few percent of its path.
  constexpr double kMostDriftShare = 0.1;
  constexpr double kLeastGapM = 0.3;
  const std::optional<FlightScore> score = scoreFlight(estimate, {ReferenceKind::kLoop});
  if (!score || score->error_m < std::max(kMostDriftShare * score->path_m, kLeastGapM))
    return std::nullopt;
  return fmt::format(
      "the flight ends {:.1f} m from its start, on a path of {:.1f} m. Either it is no closed "
      "loop, and its gap is no error, or the estimate has failed. Score it against the batch "
      "trajectory instead",
      score->error_m, score->path_m);
}

const char* errorName(ReferenceKind kind) {
  if (kind == ReferenceKind::kBatch) return "ATE to the batch estimate";
  if (kind == ReferenceKind::kLoop) return "Loop gap";
  return kind == ReferenceKind::kGps ? "ATE to GPS" : "ATE";
}

}  // namespace boresight
