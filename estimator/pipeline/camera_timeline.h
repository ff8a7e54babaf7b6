#pragma once

#include <optional>
#include <vector>

#include "core/image/frame.h"
#include "core/rig/rig.h"
#include "estimator/conditioning/exposure_clock.h"
#include "estimator/smoother/rig_calibration.h"

namespace boresight {

/// When each camera of a rig takes its images, and how it has moved from one to the next.
class CameraTimeline {
 public:
  explicit CameraTimeline(std::shared_ptr<const Rig> rig)
      : rig_(std::move(rig)), cameras_(rig_->cameras.size()) {}

  /// The frame's time by the rig's own offsets. Throws if the frame does not fit the rig, or is not
  /// later than the last.
  [[nodiscard]] Nanoseconds checkedStamp(const Frame& frame) const;
  /// Gives each camera its exposure, and the measurements the time of the earliest.
  void timeFrame(const Frame& frame, Nanoseconds stamp, const RigCalibration& calibration,
                 Measurements& measured);
  /// Sets a prediction for each camera. `world_from_body` is that of this frame, or empty if
  /// nothing predicts it.
  void predict(const Frame& frame, const Measurements& measured,
               const std::optional<Pose>& world_from_body, bool has_position,
               std::vector<CameraPrediction>& predictions) const;
  /// Ends a frame, with the pose that has been found for it.
  void remember(const Measurements& measured, std::span<const CameraReport> reports,
                const RigCalibration& calibration, const Pose& world_from_body, bool has_position);

  /// The refined time of the last frame that was remembered.
  [[nodiscard]] const std::optional<Nanoseconds>& lastTime() const { return time_; }
  /// From the first frame's stamp to the last one's.
  [[nodiscard]] double elapsedS() const { return stamp_ ? toSeconds(*stamp_ - first_stamp_) : 0.0; }

 private:
  struct CameraMemory {
    ExposureClock clock;
    /// The remaining fields describe its last image.
    Nanoseconds time = -kMaxTime;
    Pose world_from_camera;
    Shutter shutter;
    bool has_position = false;
  };

  std::shared_ptr<const Rig> rig_;
  std::vector<CameraMemory> cameras_;
  Nanoseconds first_stamp_ = 0;
  std::optional<Nanoseconds> stamp_;
  std::optional<Nanoseconds> time_;
};

}  // namespace boresight
