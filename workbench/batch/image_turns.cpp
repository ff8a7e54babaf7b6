#include "workbench/batch/image_turns.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace boresight {
namespace {

using BearingPair = std::pair<Vector3d, Vector3d>;

constexpr std::size_t kFewestTurnFeatures = 20;
constexpr Nanoseconds kShortestTurn = 45 * kMillisecond;
/// How much longer than asked for the time between a pair's images may be.
constexpr Nanoseconds kMostTurnOverrun = 205 * kMillisecond;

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

Estimator trackerOf(const Camera& camera) {
  Params params;
  params.threshold.budget = 100;
  return {{.cameras = {camera}, .body = BodyFrame::kCameras, .imu = {}, .overlaps = {}},
          params,
          EstimatorMode::kTrackOnly};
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

PairTracker::PairTracker(const Playback& playback, std::size_t camera, Nanoseconds shortest)
    : playback_(&playback),
      camera_(camera),
      shortest_(shortest),
      tracker_(trackerOf(playback.rig().cameras[camera])) {}

void PairTracker::track(std::size_t first, std::size_t end, std::vector<ImagePair>& pairs) {
  Findings reported_by_a_run;
  for (std::size_t frame = first; frame < end; ++frame) {
    const StampedImage image = playback_->readImage(frame, camera_, reported_by_a_run);
    if (!image.image) continue;
    FrameReport now = tracker_.addFrame({image});
    if (!now.cameras[0].has_image || (before_ && now.time - before_->time < shortest_)) continue;
    if (before_ && now.time - before_->time <= shortest_ + kMostTurnOverrun) {
      ImagePair pair{before_->time, now.time};
      for (const TrackReport& track : now.cameras[0].tracks) {
        const TrackReport* earlier = before_->cameras[0].find(track.id);
        if (track.alive() && earlier != nullptr)
          pair.pixels.emplace_back(earlier->position.cast<double>(), track.position.cast<double>());
      }
      if (pair.pixels.size() >= kFewestTurnFeatures) pairs.push_back(std::move(pair));
    }
    before_ = std::move(now);
  }
}

std::vector<CameraTurn> turnsOfPairs(std::span<const ImagePair> pairs, const Lens& lens) {
  std::vector<CameraTurn> turns;
  for (const ImagePair& pair : pairs) {
    std::vector<BearingPair> bearings;
    for (const auto& [first, second] : pair.pixels) {
      const std::optional<Vector3d> from = lens.unproject(first);
      const std::optional<Vector3d> to = lens.unproject(second);
      if (from && to) bearings.emplace_back(*from, *to);
    }
    if (bearings.size() < kFewestTurnFeatures) continue;
    const auto [rotation, information] = fitTurn(bearings, 1.0 / lens.parameters()[0]);
    const double span_s = toSeconds(pair.to - pair.from);
    turns.push_back(
        {pair.from, pair.to, logRotation(rotation) / span_s, square(span_s) * information});
  }
  return turns;
}

std::vector<CameraTurn> measureTurns(const Playback& playback, std::size_t camera,
                                     std::size_t first, std::size_t end) {
  std::vector<ImagePair> pairs;
  PairTracker(playback, camera, kShortestTurn).track(first, end, pairs);
  return turnsOfPairs(pairs, playback.rig().cameras[camera].lens.value());
}

std::vector<CameraTurn> measureRoughTurns(const std::shared_ptr<const Log>& log, double length_s,
                                          const Progress& progress) {
  constexpr std::size_t kPiece = 20;
  constexpr double kUsualFocalShare = 0.7;
  const Playback playback(log, std::nullopt,
                          {{log->index().rig.cameras.front().name}, {}, length_s});
  const Camera& camera = playback.rig().cameras.front();
  PairTracker tracker(playback, 0, kShortestTurn);
  std::vector<ImagePair> pairs;
  for (std::size_t first = 0; first < playback.frameCount(); first += kPiece) {
    partOf(progress, 0.0, 1.0)(
        "Following the images' turns",
        static_cast<double>(first) / static_cast<double>(playback.frameCount()));
    tracker.track(first, std::min(first + kPiece, playback.frameCount()), pairs);
  }
  const double focal_px = kUsualFocalShare * std::max(camera.width, camera.height);
  return turnsOfPairs(pairs, {LensModel::kRadtan,
                              {focal_px, focal_px, 0.5 * (camera.width - 1),
                               0.5 * (camera.height - 1), 0.0, 0.0, 0.0, 0.0}});
}

}  // namespace boresight
