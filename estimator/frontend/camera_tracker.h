#pragma once

#include "estimator/conditioning/thermal_feed.h"
#include "estimator/frontend/tracking_method.h"

namespace boresight {

/// Takes one camera's tracks from image to image, with the TrackingMethod that the parameters
/// choose. Every change to the tracks is written to a report.
class CameraTracker {
 public:
  CameraTracker(const Camera& camera, SharedPool anchors)
      : state_{std::make_shared<const Camera>(camera), std::move(anchors)} {}

  [[nodiscard]] const CameraTracks& state() const { return state_; }
  [[nodiscard]] const Camera& camera() const { return *state_.camera; }
  [[nodiscard]] const std::vector<Track>& tracks() const { return state_.tracks; }
  /// The number of tracks that are not fixed in the image.
  [[nodiscard]] std::size_t usefulCount() const;
  /// Null if it has no such track.
  [[nodiscard]] const Track* find(TrackId id) const;
  [[nodiscard]] bool hasDetected() const { return !state_.resting_until.empty(); }

  /// Takes a lens that the flight has refined.
  void setLens(const Lens& lens);
  /// Replaces the last image. Null releases all image data.
  void setLastImage(const Image* image, const Params& params);

  /// Call these three, in this order, to prepare the next image for `advance`. They are separate so
  /// that each can be timed.
  void condition(const Image& image, Nanoseconds time, const Params::Thermal& params);
  void buildPyramid(std::shared_ptr<const Image> image, const Params& params);
  void findKeypoints(const Params& params);
  /// Follows every track into the next image, which then becomes the last. A frozen image is
  /// skipped.
  void advance(const CameraPrediction& prediction, const TrackingContext& context);
  void detect(const DetectionRequest& request, const TrackingContext& context);
  /// Takes in the tracks that were matched from its parent.
  void addMatches(std::span<std::optional<Track>> matches, CameraReport& report) {
    state_.add(matches, TrackFate::kMatched, report);
  }
  /// Gives one of its tracks a range, unless that has one already.
  void noteRange(TrackId id, double inverse_range);
  /// Drops the track if it is an outlier, else notes its range.
  void absorb(const TrackFeedback& feedback, CameraReport& report);

 private:
  [[nodiscard]] bool isConditioned(const Params::Thermal& params) const {
    return params.conditioning && state_.isThermal();
  }
  /// A thermal feature that fails young was noise, fixed pattern or too fast to follow, and the
  /// next one in its cell would fail too. So that cell is not searched for a while.
  void restCell(std::size_t cell, const TrackReport& lost);
  void applyGates(std::span<const Eigen::Vector2f> before, const CameraPrediction& prediction,
                  const Params::Gates& params, CameraReport& report);

  CameraTracks state_;
  ThermalFeed thermal_;
  bool passed_over_ = false;  ///< The next image is part of a flat-field correction.
};

}  // namespace boresight
