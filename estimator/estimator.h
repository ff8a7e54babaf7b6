#pragma once

#include <memory>

#include "core/image/frame.h"
#include "core/inertial/aiding.h"
#include "core/params/params.h"
#include "core/rig/rig.h"
#include "estimator/report.h"
#include "estimator/resources.h"

namespace boresight {

enum class EstimatorMode : std::uint8_t {
  kOdometry,
  kTrackOnly,  ///< The front end alone. It needs neither an IMU nor a calibration.
};

/// How long a frame waits for the IMU, and how much IMU data from before the first frame is used.
inline constexpr Nanoseconds kImuPatience = kSecond;

/// Odometry for a rig of any number of cameras, with the stages that the parameters choose.
///
/// It has value semantics: a copy continues independently, and the same input gives bit-identical
/// results on any number of threads. It does no I/O and reads no clock of its own.
class Estimator {
 public:
  /// Throws an Error if the rig lacks something that the mode and the stages need, if the IMU
  /// filter does not suit its rate, or if the learned front end has no network.
  Estimator(const Rig& rig, const Params& params, EstimatorMode mode = EstimatorMode::kOdometry);
  Estimator(const Estimator& other);
  Estimator(Estimator&& other) noexcept;
  Estimator& operator=(Estimator other) noexcept;
  ~Estimator();

  /// Ignores, and returns false for, a sample that is not finite or not later than the last.
  bool addImu(const ImuSample& sample);

  /// False for stereo odometry without an IMU, whose frames need not wait for IMU samples.
  [[nodiscard]] bool usesImu() const;
  /// How far past the next frame the IMU samples must reach, to cover the prefilter's delay, the
  /// cameras' refined time offsets and their readout. It is largest while a start searches for the
  /// time offset.
  [[nodiscard]] Nanoseconds imuLead() const;

  /// Aiding samples are stamped on the IMU's clock. Each is used with the first frame at or after
  /// its time, or with the next frame if it arrives a little late.
  void addRange(const RangeSample& sample);
  void addPressure(const PressureSample& sample);
  void addAttitude(const AttitudeSample& sample);
  /// The thermal camera asks for a flat-field correction; a report will say when to make it.
  void requestFlatField();

  /// The images are kept for two frames, and must not be changed meanwhile. Add the IMU's samples
  /// first, up to one that is `imuLead` or more after the frame's last image. Throws an Error, and
  /// changes nothing, if the frame does not fit the rig or is not later than the last.
  ///
  /// `used` may be an earlier report that is no longer needed. Its memory is reused for the new
  /// one.
  FrameReport addFrame(const Frame& frame, const Resources& resources = {}, FrameReport used = {});

  /// Takes effect with the next frame. A change of back end restarts from the last pose. Throws as
  /// the constructor does, and then changes nothing.
  void setParams(const Params& params);

  /// Call it after a step of the clock. It forgets all times and tracks, and restarts from the last
  /// pose.
  void resetClock();

  /// The only image data that the estimator holds is each camera's last image. A copy kept as a
  /// checkpoint can release it (null), and must be given it again before it continues.
  void setLastImage(std::size_t camera, const Image* image);

 private:
  class Pipeline;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace boresight
