#pragma once

#include <cstdint>
#include <string>

#include "io/report/finding.h"

namespace boresight {

/// From kNoRange on they concern the aiding sensors and the flat-field scheduler.
enum class EventKind : std::uint8_t {
  kStarting,
  kAtRest,
  kCoasting,
  kRestart,
  kLowTexture,
  kBlur,
  kFastRotation,
  kBadExposure,
  kFrozen,
  kDroppedFrames,
  kNoImages,
  kImuGap,
  kImuSaturation,
  kVibration,
  kLowParallax,
  kWeakMotion,
  kCrossMatch,
  kLoop,
  kRelocalised,
  kImuSpike,
  kImuFrozen,
  kFixedFeatures,
  kOutliers,
  kCalibrationMoved,
  kLensMisfit,
  kGyroScale,
  kCameraShake,
  kTurnMismatch,
  kNoRange,
  kRangeRejected,
  kNoBarometer,
  kBarometerRejected,
  kBaroModelUnused,
  kNoHeading,
  kHeadingRejected,
  kFlatField,
  kFlatFieldDeferred,
};
inline constexpr EnumNames<EventKind, 37> kEventKindNames{{"starting",
                                                           "at_rest",
                                                           "coasting",
                                                           "restart",
                                                           "low_texture",
                                                           "blur",
                                                           "fast_rotation",
                                                           "bad_exposure",
                                                           "frozen",
                                                           "dropped_frames",
                                                           "no_images",
                                                           "imu_gap",
                                                           "imu_saturation",
                                                           "vibration",
                                                           "low_parallax",
                                                           "weak_motion",
                                                           "cross_match",
                                                           "loop",
                                                           "relocalised",
                                                           "imu_spike",
                                                           "imu_frozen",
                                                           "fixed_features",
                                                           "outliers",
                                                           "calibration_moved",
                                                           "lens_misfit",
                                                           "gyro_scale",
                                                           "camera_shake",
                                                           "turn_mismatch",
                                                           "no_range",
                                                           "range_rejected",
                                                           "no_barometer",
                                                           "barometer_rejected",
                                                           "baro_model_unused",
                                                           "no_heading",
                                                           "heading_rejected",
                                                           "flat_field",
                                                           "flat_field_deferred"}};

/// What to do about one kind of event.
struct EventAdvice {
  Severity severity;
  std::string remedy;
  std::string parameter = {};  ///< The key of the setting that helps most, if one does.
};

[[nodiscard]] EventAdvice adviceFor(EventKind kind);

/// "low texture"
[[nodiscard]] std::string eventTitle(EventKind kind);

}  // namespace boresight
