#include "workbench/doctor/image_turns.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/estimator.h"

namespace boresight {
namespace {

using BearingPair = std::pair<Vector3d, Vector3d>;

constexpr std::size_t kFewestTurnFeatures = 20;
constexpr Nanoseconds kShortestTurn = 45 * kMillisecond;
constexpr Nanoseconds kLongestTurn = 250 * kMillisecond;

struct TurnFit {
  Quaterniond rotation;
  Vector3d travel;
  double cost = 0.0;
  Matrix3d information = Matrix3d::Zero();
};

/// Gauss-Newton on each feature's angle from its epipolar plane, under a Cauchy loss that narrows.
TurnFit refineTurn(TurnFit fit, std::span<const BearingPair> bearings, double pixel_rad) {
  using Row = Eigen::Matrix<double, 5, 1>;
  for (int iteration = 0; iteration < 10; ++iteration) {
    const double knee = square(pixel_rad * std::max(0.4, 4.0 - iteration));
    Eigen::Matrix<double, 3, 2> sideways;
    sideways << fit.travel.unitOrthogonal(), fit.travel.cross(fit.travel.unitOrthogonal());
    Eigen::Matrix<double, 5, 5> hessian = 1e-12 * Eigen::Matrix<double, 5, 5>::Identity();
    Row gradient = Row::Zero();
    fit.cost = 0.0;
    for (const auto& [before, after] : bearings) {
      const Vector3d turned = fit.rotation * after;
      const Vector3d normal = fit.travel.cross(before);
      const double length = std::max(normal.norm(), 0.05);
      const double error = normal.dot(turned) / length;
      Row slope;
      slope << turned.cross(normal) / length,
          sideways.transpose() * before.cross(turned - error * normal / length) / length;
      const double weight = 1.0 / (1.0 + square(error) / knee);
      hessian += weight * slope * slope.transpose();
      gradient += weight * error * slope;
      fit.cost -= std::log(weight);
    }
    // Without parallax the direction of translation is unobservable, so it is damped.
    hessian.bottomRightCorner<2, 2>().diagonal().array() += knee;
    const Row step = -hessian.ldlt().solve(gradient);
    fit.rotation = expRotation(step.head<3>()) * fit.rotation;
    fit.travel = (fit.travel + sideways * step.tail<2>()).normalized();
    fit.information = hessian.topLeftCorner<3, 3>() -
                      hessian.topRightCorner<3, 2>() * hessian.bottomRightCorner<2, 2>().inverse() *
                          hessian.bottomLeftCorner<2, 3>();
  }
  return fit;
}

std::vector<BearingPair> commonBearings(const Lens& lens, const CameraReport& before,
                                        const CameraReport& after) {
  std::vector<BearingPair> bearings;
  for (const TrackReport& track : after.tracks) {
    const TrackReport* earlier = before.find(track.id);
    if (!track.alive() || earlier == nullptr) continue;
    const std::optional<Vector3d> from = lens.unproject(earlier->position.cast<double>());
    const std::optional<Vector3d> to = lens.unproject(track.position.cast<double>());
    if (from && to) bearings.emplace_back(*from, *to);
  }
  return bearings;
}

}  // namespace

std::pair<Quaterniond, Matrix3d> fitTurn(std::span<const BearingPair> bearings, double pixel_rad) {
  Matrix3d correlation = Matrix3d::Zero();
  for (const auto& [before, after] : bearings) correlation += before * after.transpose();
  const Quaterniond plain(nearestRotation(correlation));
  TurnFit best{plain, Vector3d::UnitZ(), INFINITY};
  for (int axis = 0; axis < 3; ++axis) {
    if (const TurnFit fit = refineTurn({plain, Vector3d::Unit(axis)}, bearings, pixel_rad);
        fit.cost < best.cost)
      best = fit;
  }
  return {best.rotation, best.information};
}

std::vector<CameraTurn> measureTurns(const Playback& playback, std::size_t camera,
                                     std::size_t first, std::size_t end) {
  // Track this camera alone and without the IMU, since it is the IMU that is being checked.
  const Camera& own = playback.rig().cameras[camera];
  Params params;
  params.threshold.budget = 100;
  Estimator tracker({.cameras = {own}, .body = BodyFrame::kCameras, .imu = {}, .overlaps = {}},
                    params, EstimatorMode::kTrackOnly);
  std::vector<CameraTurn> turns;
  std::optional<FrameReport> before;
  Findings reported_by_a_run;
  for (std::size_t frame = first; frame < end; ++frame) {
    const StampedImage image = playback.readImage(frame, camera, reported_by_a_run);
    if (!image.image) continue;
    FrameReport now = tracker.addFrame({image});
    if (!now.cameras[0].has_image || (before && now.time - before->time < kShortestTurn)) continue;
    if (before && now.time - before->time <= kLongestTurn) {
      const std::vector<BearingPair> bearings =
          commonBearings(own.lens.value(), before->cameras[0], now.cameras[0]);
      if (bearings.size() >= kFewestTurnFeatures) {
        const auto [rotation, information] =
            fitTurn(bearings, 1.0 / own.lens.value().parameters()[0]);
        const double span_s = toSeconds(now.time - before->time);
        turns.push_back(
            {before->time, now.time, logRotation(rotation) / span_s, square(span_s) * information});
      }
    }
    before = std::move(now);
  }
  return turns;
}

}  // namespace boresight
