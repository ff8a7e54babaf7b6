#pragma once

#include <memory>
#include <optional>

#include "core/image/frame.h"
#include "io/log/log.h"

namespace boresight {

/// The part of a log to play.
struct Selection {
  std::vector<std::string> cameras;  ///< Empty for all.
  std::optional<double> from_s;      ///< From the first image.
  std::optional<double> to_s;
};

/// A log bound to a rig, with its images grouped into frames on the IMU's clock. Immutable.
class Playback {
 public:
  /// `rig` is laid over the log's own calibration. Throws an Error if the two do not fit together.
  Playback(std::shared_ptr<const Log> log, const std::optional<Rig>& rig,
           const Selection& selection = {});

  [[nodiscard]] const Log& log() const { return *log_; }
  /// The selected cameras, each with a stream.
  [[nodiscard]] const Rig& rig() const { return rig_; }
  /// The log's, and those about the binding and the cameras' timing.
  [[nodiscard]] const Findings& notices() const { return notices_; }

  /// The log's stream that the camera reads.
  [[nodiscard]] const CameraStream& stream(std::size_t camera) const {
    return log_->index().cameras[streams_[camera]];
  }

  [[nodiscard]] std::size_t frameCount() const { return times_.size(); }
  /// The earliest of the frame's images, on the IMU's clock.
  [[nodiscard]] Nanoseconds frameTime(std::size_t frame) const { return times_.at(frame); }
  /// Since the log's first image, whatever is selected.
  [[nodiscard]] double seconds(Nanoseconds time) const { return toSeconds(time - origin_); }
  [[nodiscard]] double frameSeconds(std::size_t frame) const { return seconds(frameTime(frame)); }
  /// The last frame at or before that time, else the first.
  [[nodiscard]] std::size_t frameAt(double seconds) const;

  /// Decodes one camera's image of a frame. A damaged one is left out and added to `notices`.
  [[nodiscard]] StampedImage readImage(std::size_t frame, std::size_t camera,
                                       Findings& notices) const;
  /// The stamp of that image, on the camera's own clock, if the camera took one in that frame.
  [[nodiscard]] std::optional<Nanoseconds> imageStamp(std::size_t frame, std::size_t camera) const {
    const std::int32_t number = images_.at(frame * streams_.size() + camera);
    return number < 0 ? std::nullopt : std::optional(stream(camera).times[number]);
  }
  /// The last frame up to `frame` in which the camera took an image.
  [[nodiscard]] std::optional<std::size_t> lastFrameWith(std::size_t camera,
                                                         std::size_t frame) const;

  /// The true poses around the frames, for scoring only; empty if no frame has one. They lie close
  /// enough to be interpolated, since a refined time offset moves the frames' times.
  [[nodiscard]] Trajectory readGroundTruth() const;

 private:
  void bindCameras(const std::optional<Rig>& rig, const Selection& selection);
  void groupFrames(const Selection& selection);
  void checkOverlaps();

  std::shared_ptr<const Log> log_;
  Rig rig_;
  Findings notices_;
  std::vector<std::size_t> streams_;  ///< For each camera of the rig.
  Nanoseconds origin_ = 0;
  std::vector<Nanoseconds> times_;
  std::vector<std::int32_t> images_;  ///< Frame by frame, the number of each camera's image, or -1.
};

}  // namespace boresight
