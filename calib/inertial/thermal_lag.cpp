#include "calib/inertial/thermal_lag.h"

#include "calib/camera/image_visit.h"
#include "calib/camera/second_look.h"
#include "calib/inertial/view_cost.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kLongestLagS = 0.03;
/// About how far the sharp picture is ahead of what a fit to the smeared one found, in time
/// constants.
constexpr double kLead = 0.7;

/// A shot of a solved chain, and how its picture moves.
class MovingShot {
 public:
  MovingShot(const Chain& chain, const ChainShot& shot)
      : shot_(&shot),
        chain_(&chain),
        path_(chain, shot),
        now_(poseAfter(0.0)),
        later_(poseAfter(kStepS)) {}

  [[nodiscard]] const ChainShot& shot() const { return *shot_; }
  [[nodiscard]] Pose poseAfter(double time_s) const {
    return path_.cameraFromBoard(time_s * ShotPath::Step::Unit(15));
  }

  /// In pixels a second, of the board's plane.
  [[nodiscard]] Vector2d flowAt(const Vector2d& pixel) const {
    const std::optional<Vector3d> ray = lens().unproject(pixel);
    if (!ray) return Vector2d::Zero();
    const Vector3d normal = now_.rotation * Vector3d::UnitZ();
    const double distance = normal.dot(now_.translation) / normal.dot(*ray);
    if (!(distance > 0.0 && distance < 1e3)) return Vector2d::Zero();
    return (lens().project(later_ * (now_.inverse() * (distance * *ray))).value_or(pixel) - pixel) /
           kStepS;
  }

  [[nodiscard]] double speed() const {
    std::vector<double> speeds;
    for (std::size_t i = 0; i < shot_->corners.size(); i += 5)
      speeds.push_back(flowAt(shot_->corners[i].pixel).norm());
    return median(speeds);
  }

  [[nodiscard]] Detection sharpened(const Detector& detector, const Image& image, double lag_s,
                                    double blur_px) const {
    Detection like = shot_->fix.detection;
    like.blur_px = blur_px;
    return detector.findPredicted(
        image,
        predictionOf(*chain_->board, chain_->cameras[shot_->camera].shape, lens(),
                     poseAfter(kLead * lag_s)),
        like, [&](const Vector2d& pixel) { return Vector2d(lag_s * flowAt(pixel)); });
  }

 private:
  static constexpr double kStepS = 1e-3;

  [[nodiscard]] const Lens& lens() const {
    return chain_->cameras[shot_->camera].camera.lens.value();
  }

  const ChainShot* shot_;
  const Chain* chain_;
  ShotPath path_;
  Pose now_;
  Pose later_;
};

std::vector<MovingShot> shotsOf(const Chain& chain, std::size_t camera) {
  std::vector<MovingShot> shots;
  for (const ChainShot& shot : chain.shots) {
    if (shot.camera == camera && shot.used) shots.emplace_back(chain, shot);
  }
  return shots;
}

std::vector<std::size_t> viewsOf(const std::vector<MovingShot>& shots) {
  std::vector<std::size_t> views;
  views.reserve(shots.size());
  for (const MovingShot& one : shots) views.push_back(one.shot().fix.view);
  return views;
}

double leastBlur(const std::vector<MovingShot>& shots) {
  std::vector<double> blurs;
  blurs.reserve(shots.size());
  for (const MovingShot& one : shots) blurs.push_back(one.shot().fix.detection.blur_px);
  return quantile(blurs, 0.05);
}

}  // namespace

double measureLag(const Capture& capture, const Chain& chain, std::size_t camera,
                  const Executor& executor) {
  constexpr std::size_t kEach = 16;
  const std::vector<MovingShot> all = shotsOf(chain, camera);
  if (all.size() < 4 * kEach) return 0.0;
  std::vector<std::pair<double, std::size_t>> by_speed;
  by_speed.reserve(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) by_speed.emplace_back(all[i].speed(), i);
  std::ranges::sort(by_speed);
  // The slowest, and some that are fast without being smeared beyond repair.
  std::vector<MovingShot> sample;
  for (std::size_t i = 0; i < kEach; ++i) {
    sample.push_back(all[by_speed[i].second]);
    sample.push_back(all[by_speed[all.size() / 2 + i * all.size() / (3 * kEach)].second]);
  }
  std::vector<Image> images(sample.size());
  visitImages(capture, viewsOf(sample), executor,
              {.work = [&](std::size_t i, const Image& image) { images[i] = image; },
               .progress = [](double) {}});

  const Detector detector(*chain.board);
  const double least_px = leastBlur(all);
  const auto surplus = [&](double lag_s) {
    std::vector<double> blurs(sample.size(), NAN);
    executor.forEach(sample.size(), [&](std::size_t i) {
      if (images[i].pixels.empty()) return;
      const Detection found = sample[i].sharpened(detector, images[i], lag_s, least_px);
      if (found.corners.size() >= leastCorners(*chain.board)) blurs[i] = found.blur_px;
    });
    std::array<std::vector<double>, 2> halves;
    for (std::size_t i = 0; i < blurs.size(); ++i) {
      if (!std::isnan(blurs[i])) halves.at(i % 2).push_back(blurs[i]);
    }
    return median(halves[1]) / median(halves[0]) - 1.0;
  };
  if (!(surplus(0.0) > 0.05)) return 0.0;
  double low_s = 0.0;
  double high_s = kLongestLagS;
  for (int step = 0; step < 8; ++step)
    (surplus(0.5 * (low_s + high_s)) > 0.0 ? low_s : high_s) = 0.5 * (low_s + high_s);
  return high_s < kLongestLagS ? 0.5 * (low_s + high_s) : 0.0;
}

BoardTrack trackWithoutLag(const Capture& capture, const Chain& chain, std::size_t camera,
                           double lag_s, const Executor& executor, const Progress& progress) {
  const std::vector<MovingShot> shots = shotsOf(chain, camera);
  const Detector detector(*chain.board);
  const double least_px = leastBlur(shots);
  BoardTrack track{chain.cameras[camera].camera, std::vector<BoardFix>(shots.size())};
  track.camera.time_offset += fromSeconds(kLead * lag_s);
  visitImages(capture, viewsOf(shots), executor,
              {.work =
                   [&](std::size_t i, const Image& image) {
                     const BoardFix& before = shots[i].shot().fix;
                     track.fixes[i] = {before.view, before.stamp,
                                       shots[i].sharpened(detector, image, lag_s, least_px),
                                       shots[i].poseAfter(kLead * lag_s)};
                   },
               .progress = [&](double share) { progress("Undoing the thermal lag", share); }});
  std::erase_if(track.fixes, [&](const BoardFix& fix) {
    return fix.detection.corners.size() < leastCorners(*chain.board);
  });
  return track;
}

}  // namespace boresight
