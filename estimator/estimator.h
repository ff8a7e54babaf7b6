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

/// How long a frame should wait for the IMU, and how much of it before the first frame is of use.
inline constexpr Nanoseconds kImuPatience = kSecond;

/// Odometry for a rig of any number of cameras, by the stages that its parameters choose.
///
/// It is a value: a copy goes on independently, and the same input gives the same bytes on any
/// number of threads. It does no I/O and reads no clock of its own.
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

  /// False for stereo odometry alone, whose frames need not wait for one.
  [[nodiscard]] bool usesImu() const;
  /// How far past the next frame the IMU must have got, for the sake of its filter, of the cameras'
  /// refined time offsets and of their readout. It is largest while a start searches the offset.
  [[nodiscard]] Nanoseconds imuLead() const;

  /// On the IMU's clock. Each is used with the first frame at or after its time, or with the next
  /// if it comes a little late.
  void addRange(const RangeSample& sample);
  void addPressure(const PressureSample& sample);
  void addAttitude(const AttitudeSample& sample);
  /// The thermal camera asks for a flat-field correction; a report will say when to make it.
  void requestFlatField();

  /// The images are kept for two frames, and must not be changed meanwhile. Add the IMU's samples
  /// first, up to one that is `imuLead` or more after the frame's last image. Throws an Error,
  /// and changes nothing, if the frame does not fit the rig or is not later than the last.
  ///
  /// `used` is an earlier report that is done with. Its memory is used for the new one.
  FrameReport addFrame(const Frame& frame, const Resources& resources = {}, FrameReport used = {});

  /// Takes effect with the next frame; another back end starts anew from the last pose. Throws as
  /// the constructor does, and then changes nothing.
  void setParams(const Params& params);

  /// The clock has stepped: it forgets all times and tracks, and starts anew from the last pose.
  void resetClock();

  /// The last image of each camera is all the image data held. A copy that is kept for later can
  /// let go of them (null), and be given them again before it goes on.
  void setLastImage(std::size_t camera, const Image* image);

 private:
  class Pipeline;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace boresight
