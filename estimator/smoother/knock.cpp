#include "estimator/smoother/knock.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestKnockObservations = 12;
/// The fraction of the observations that must have jumped, and that one rotation must explain.
constexpr double kNearlyAll = 0.8;
/// The smoother follows a smaller turn by itself.
constexpr double kLeastKnockRad = 0.3 * kDegree;

/// Where a landmark was seen, and where it was expected.
struct SettledObservation {
  const Observation* seen;
  Vector3d expected;
  double inverse_depth;
};

}  // namespace

std::optional<Quaterniond> findKnock(const Window& window, std::size_t camera, double outlier_px) {
  const Viewpoints views(window);
  const std::size_t newest = window.frames.size() - 1;
  const CameraView& view = views.of({newest, {0, camera}});
  std::vector<SettledObservation> observations;
  for (const Landmark& landmark : window.landmarks) {
    for (const LandmarkObservation& observation : landmark.observations) {
      if (observation.frame != newest || observation.seen.camera != camera ||
          !landmark.noise.isSettled())
        continue;
      const WorldPoint point = window.worldPoint(landmark);
      observations.push_back({&observation.seen, point.seenFrom(view), point.inverse_depth});
    }
  }
  if (observations.size() < kFewestKnockObservations) return std::nullopt;

  Quaterniond turn = Quaterniond::Identity();
  const auto agreeing = [&] {
    const auto count =
        std::ranges::count_if(observations, [&](const SettledObservation& observation) {
          const auto error = view.error(*observation.seen, turn.conjugate() * observation.expected,
                                        observation.inverse_depth);
          return error && error->norm() < outlier_px;
        });
    return static_cast<double>(count) / static_cast<double>(observations.size());
  };
  if (agreeing() > 1.0 - kNearlyAll) return std::nullopt;
  // Gauss-Newton under a Cauchy loss of decreasing scale.
  for (const double scale : {30.0, 10.0, 3.0, 1.0, 0.3}) {
    Matrix3d hessian = 1e-6 * Matrix3d::Identity();
    Vector3d gradient = Vector3d::Zero();
    for (const auto& [seen, expected, inverse_depth] : observations) {
      const Vector3d point = turn.conjugate() * expected;
      CameraView::Jacobians jacobians;
      const std::optional<Vector2d> error = view.error(*seen, point, inverse_depth, &jacobians);
      if (!error) continue;
      const Matrix23d by_turn = jacobians.by_point * skew(point);
      const double weight = 1.0 / (1.0 + error->squaredNorm() / square(scale * outlier_px));
      hessian += weight * by_turn.transpose() * by_turn;
      gradient += weight * by_turn.transpose() * *error;
    }
    turn *= expRotation(hessian.llt().solve(-gradient));
  }
  if (agreeing() < kNearlyAll || logRotation(turn).norm() < kLeastKnockRad) return std::nullopt;
  return turn;
}

}  // namespace boresight
