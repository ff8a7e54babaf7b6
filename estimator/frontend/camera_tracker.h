#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/base/executor.h"
#include "core/base/working_memory.h"
#include "core/params/params.h"
#include "estimator/conditioning/thermal_feed.h"
#include "estimator/frontend/adaptive_threshold.h"
#include "estimator/frontend/distrust_map.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track.h"
#include "estimator/measurement/measurements.h"
#include "estimator/pixels/pyramid.h"

namespace boresight {

/// The tracks of one camera, from image to image. Every change to them is written to a report.
class CameraTracker {
 public:
  CameraTracker(const Camera& camera, SharedPool anchors)
      : camera_(std::make_shared<const Camera>(camera)), anchors_(std::move(anchors)) {}

  [[nodiscard]] const Camera& camera() const { return *camera_; }
  [[nodiscard]] const std::vector<Track>& tracks() const { return tracks_; }  ///< By id.
  /// Those that are not fixed in the image.
  [[nodiscard]] std::size_t usefulCount() const;
  /// Takes a lens that the flight has refined.
  void setLens(const Lens& lens);
  [[nodiscard]] const Track* find(TrackId id) const;
  [[nodiscard]] bool hasDetected() const { return !resting_until_.empty(); }
  /// Of the last image.
  [[nodiscard]] const Pyramid& pyramid() const { return last_; }
  /// Null lets go of all image data.
  void setLastImage(const Image* image, const Params& params);

  /// These three take the next image, for `advance`. They are apart only to be timed apart.
  void condition(const Image& image, Nanoseconds time, const Params::Thermal& params);
  void receive(std::shared_ptr<const Image> image, const Params& params);
  void findKeypoints(const Params& params);
  /// Of the image in hand; none for the patch front end.
  [[nodiscard]] const std::vector<Keypoint>& keypoints() const { return keypoints_; }

  /// For a track that it has; one that knows its range keeps that.
  void noteRange(TrackId id, double inverse_range);

  /// Follows every track into the next image, which becomes the last, unless it is the last again.
  void advance(const CameraPrediction& prediction, const Params& params, const Executor& executor,
               CameraReport& report);

  /// Starts tracks outside `excluded` in the grid's empty cells. If the plan allows fewer than
  /// that, the cells furthest from any track come first.
  void detect(const std::optional<Box>& excluded, const DetectionPlan& plan, const Params& params,
              const Executor& executor, TrackId& next_id, CameraReport& report);

  /// Takes in new tracks; empty entries and masked ones are passed over.
  void add(std::span<std::optional<Track>> tracks, TrackFate fate, CameraReport& report);

  /// Drops the track if it is an outlier, else notes its range.
  void absorb(const TrackFeedback& feedback, CameraReport& report);

 private:
  [[nodiscard]] bool isConditioned(const Params::Thermal& params) const {
    return params.conditioning && camera_->modality == Modality::kThermal;
  }
  /// Whether a feature's patch there would reach into a mask.
  [[nodiscard]] bool isMasked(const Eigen::Vector2f& pixel) const {
    return anyCovers(camera_->masks, pixel.cast<double>(), kBorderPx);
  }
  /// Where a thermal feature fails young, it was noise, the sensor's pattern or too fast to follow,
  /// and the next one would be too.
  void restCell(std::size_t cell, const TrackReport& lost);
  /// How the nearest feature last moved.
  [[nodiscard]] Eigen::Vector2f stepNear(const Eigen::Vector2f& pixel) const;
  /// Whether a thermal feature found there would be out of sight before it is of any use.
  [[nodiscard]] bool leavesSoon(const Box& cell) const;
  /// A thermal image is soft and its finest detail is the sensor's own, so its features are found
  /// and followed in its first halving. The anchor then places them in the full image.
  [[nodiscard]] int workingLevel(const Params::Frontend& params) const {
    return camera_->modality == Modality::kThermal && params.first_view_patches ? 1 : 0;
  }
  void applyGates(std::span<const Eigen::Vector2f> before, const CameraPrediction& prediction,
                  const Params::Gates& params, CameraReport& report);
  /// Whether the gradient gate lets a new track pass; if not, the report says so.
  bool passesGradient(const Track& track, const Params::Gates& params, TrackId& next_id,
                      CameraReport& report) const;
  void fillCells(const std::optional<Box>& excluded, const DetectionPlan& plan,
                 const Params& params, const Executor& executor, TrackId& next_id,
                 CameraReport& report);
  void keepCentreFilled(const Params& params, TrackId& next_id, CameraReport& report);
  [[nodiscard]] std::optional<Track> detectIn(
      const Box& cell, const std::function<bool(const Eigen::Vector2f&)>& allowed,
      double threshold_factor, const Params::Frontend& params) const;
  /// Takes the keypoints in empty cells, those best to align first.
  void adoptKeypoints(const std::optional<Box>& excluded, const DetectionPlan& plan,
                      const Params& params, TrackId& next_id, CameraReport& report);
  /// Whether the back end's motion is there to predict with.
  [[nodiscard]] bool isPredicted(const CameraPrediction& prediction,
                                 const Params::Frontend& params) const {
    return params.imu_prediction && prediction.now_from_before && camera_->lens;
  }
  /// Where a track is expected in the next image; empty if that is out of the lens's sight.
  [[nodiscard]] std::optional<Warp> expect(const Track& track, const CameraPrediction& prediction,
                                           double mean_inverse_range,
                                           const Params::Frontend& params) const;
  /// For each track, its keypoint in the next image, if it has one.
  [[nodiscard]] std::vector<const Keypoint*> pairWithKeypoints(
      std::span<const std::optional<Warp>> guesses, const CameraPrediction& prediction,
      const Params& params, CameraReport& report) const;
  void followKeypoints(const CameraPrediction& prediction, double mean_inverse_range,
                       const Params& params, const Executor& executor, CameraReport& report);
  /// First down from `near_level`, if that is given, and then from the top.
  [[nodiscard]] SearchResult search(const Track& track, const Warp& guess,
                                    std::optional<int> near_level,
                                    const Params::Frontend& params) const;
  [[nodiscard]] TrackReport follow(Track& track, const CameraPrediction& prediction,
                                   double mean_inverse_range, const Params::Frontend& params) const;

  std::shared_ptr<const Camera> camera_;
  SharedPool anchors_;
  ThermalFeed thermal_;
  bool passed_over_ = false;  ///< The next image is part of a flat-field correction.
  Pyramid last_;
  Pyramid next_;
  std::vector<Keypoint> keypoints_;
  std::vector<Track> tracks_;
  WorkingMemory<std::vector<std::optional<Track>>> found_;
  DistrustMap distrust_;
  std::size_t images_ = 0;
  /// For each cell, the number of the image before which it is not searched again.
  std::vector<std::size_t> resting_until_;
};

}  // namespace boresight
