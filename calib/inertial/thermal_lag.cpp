#include "calib/inertial/thermal_lag.h"

#include <opencv2/imgproc.hpp>

#include "calib/camera/image_visit.h"
#include "calib/camera/second_look.h"
#include "calib/inertial/view_cost.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kLongestLagS = 0.03;
/// Roughly how far the deconvolved image is ahead of the fit to the smeared one, in time constants.
constexpr double kLead = 0.7;

/// An observation in a solved chain, with the optical flow that the solved motion implies.
class MovingObservation {
 public:
  MovingObservation(const Chain& chain, const ChainObservation& observation)
      : observation_(&observation),
        chain_(&chain),
        path_(chain, observation),
        now_(poseAfter(0.0)),
        later_(poseAfter(kStepS)) {}

  [[nodiscard]] const ChainObservation& observation() const { return *observation_; }
  [[nodiscard]] Pose poseAfter(double time_s) const {
    return path_.cameraFromBoard(time_s * PosePredictor::Step::Unit(15));
  }

  /// The optical flow of the board's plane, in pixels a second.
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
    for (std::size_t i = 0; i < observation_->corners.size(); i += 5)
      speeds.push_back(flowAt(observation_->corners[i].pixel).norm());
    return median(speeds);
  }

  [[nodiscard]] Detection sharpened(const Detector& detector, const Image& image, double lag_s,
                                    double blur_px) const {
    Detection like = observation_->fix.detection;
    like.blur_px = blur_px;
    return detector.findPredicted(
        image,
        predictionOf(*chain_->board, chain_->cameras[observation_->camera].shape, lens(),
                     poseAfter(kLead * lag_s)),
        like, [&](const Vector2d& pixel) { return Vector2d(lag_s * flowAt(pixel)); });
  }

  /// How far along the motion each corner of the second lies from the same of the first.
  [[nodiscard]] std::vector<double> shiftsAhead(const Detection& first,
                                                const Detection& second) const {
    std::vector<double> shifts;
    for (const Corner& corner : second.corners) {
      const auto same = std::ranges::find(first.corners, corner.id, &Corner::id);
      if (same != first.corners.end())
        shifts.push_back((corner.pixel - same->pixel).dot(flowAt(corner.pixel).normalized()));
    }
    return shifts;
  }

 private:
  static constexpr double kStepS = 1e-3;

  [[nodiscard]] const Lens& lens() const {
    return chain_->cameras[observation_->camera].initial_lens;
  }

  const ChainObservation* observation_;
  const Chain* chain_;
  PosePredictor path_;
  Pose now_;
  Pose later_;
};

std::vector<MovingObservation> movingObservationsOf(const Chain& chain, std::size_t camera) {
  std::vector<MovingObservation> observations;
  for (const ChainObservation& observation : chain.observations) {
    if (observation.camera == camera && observation.used)
      observations.emplace_back(chain, observation);
  }
  return observations;
}

std::vector<std::size_t> viewsOf(const std::vector<MovingObservation>& observations) {
  std::vector<std::size_t> views;
  views.reserve(observations.size());
  for (const MovingObservation& one : observations) views.push_back(one.observation().fix.view);
  return views;
}

Image blurred(Image image, double deviation_px) {
  const cv::Mat1w pixels(image.height, image.width, image.pixels.data());
  cv::GaussianBlur(pixels, pixels, {}, deviation_px);
  return image;
}

double leastBlur(const std::vector<MovingObservation>& observations) {
  std::vector<double> blurs;
  blurs.reserve(observations.size());
  for (const MovingObservation& one : observations)
    blurs.push_back(one.observation().fix.detection.blur_px);
  return quantile(blurs, 0.05);
}

}  // namespace

// Extra blur moves a corner towards its tail, but leaves one with symmetric edges in place. So this
// searches, by bisection and then regula falsi, for the lag at which blur moves nothing.
double measureLag(const Capture& capture, const Chain& chain, std::size_t camera,
                  const Executor& executor) {
  constexpr std::size_t kSampled = 24;
  constexpr double kClearPx = 0.02;
  const std::vector<MovingObservation> all = movingObservationsOf(chain, camera);
  if (all.size() < 2 * kSampled) return 0.0;
  std::vector<std::pair<double, std::size_t>> by_speed;
  by_speed.reserve(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) by_speed.emplace_back(all[i].speed(), i);
  std::ranges::sort(by_speed);
  // Sample the middle half by speed: fast enough to show the lag, but not smeared beyond repair.
  std::vector<MovingObservation> sample;
  sample.reserve(kSampled);
  for (std::size_t i = 0; i < kSampled; ++i)
    sample.push_back(all[by_speed[all.size() / 4 + i * all.size() / (2 * kSampled)].second]);
  const double blur_px = leastBlur(all);
  std::vector<std::pair<Image, Image>> images(kSampled);
  visitImages(capture, viewsOf(sample), executor,
              {.work = [&](std::size_t i,
                           const Image& image) { images[i] = {image, blurred(image, blur_px)}; },
               .progress = [](double) {}});

  const Detector detector(*chain.board);
  // Negative while a tail is left. Too long a lag may also lose the board.
  const auto lead_px = [&](double lag_s) {
    std::vector<std::vector<double>> leads(kSampled);
    executor.forEach(kSampled, [&](std::size_t i) {
      if (images[i].first.pixels.empty()) return;
      leads[i] = sample[i].shiftsAhead(
          sample[i].sharpened(detector, images[i].first, lag_s, blur_px),
          sample[i].sharpened(detector, images[i].second, lag_s, 1.4 * blur_px));
    });
    std::vector<double> pooled;
    for (const std::vector<double>& own : leads) std::ranges::copy(own, std::back_inserter(pooled));
    return pooled.size() < 4 * kSampled ? 1.0 : median(pooled);
  };
  Vector2d low(0.0, lead_px(0.0));
  Vector2d high(kLongestLagS, NAN);
  if (!(low.y() < -kClearPx)) return 0.0;
  const auto root = [&] {
    return (low.x() * high.y() - high.x() * low.y()) / (high.y() - low.y());
  };
  for (int step = 0; step < 6 && (step < 4 || !std::isnan(high.y())); ++step) {
    const double lag_s = step < 4 ? 0.5 * (low.x() + high.x()) : root();
    const double lead = lead_px(lag_s);
    (lead < 0.0 ? low : high) = {lag_s, lead};
  }
  return std::isnan(high.y()) ? 0.0 : root();
}

BoardTrack trackWithoutLag(const Capture& capture, const Chain& chain, std::size_t camera,
                           double lag_s, const Executor& executor, const Progress& progress) {
  const std::vector<MovingObservation> observations = movingObservationsOf(chain, camera);
  const Detector detector(*chain.board);
  const double least_px = leastBlur(observations);
  BoardTrack track{chain.cameras[camera].placed(), std::vector<BoardFix>(observations.size())};
  track.camera.time_offset += fromSeconds(kLead * lag_s);
  visitImages(capture, viewsOf(observations), executor,
              {.work =
                   [&](std::size_t i, const Image& image) {
                     const BoardFix& before = observations[i].observation().fix;
                     track.fixes[i] = {before.view, before.stamp,
                                       observations[i].sharpened(detector, image, lag_s, least_px),
                                       observations[i].poseAfter(kLead * lag_s)};
                   },
               .progress = [&](double share) { progress("Undoing the thermal lag", share); }});
  std::erase_if(track.fixes, [&](const BoardFix& fix) {
    return fix.detection.corners.size() < leastCorners(*chain.board);
  });
  return track;
}

}  // namespace boresight
