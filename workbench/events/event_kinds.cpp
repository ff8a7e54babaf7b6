#include "workbench/events/event_kinds.h"

#include <algorithm>

namespace boresight {

EventAdvice adviceFor(EventKind kind) {
  using enum EventKind;
  using enum Severity;
  switch (kind) {
    case kStarting:
      return {kNote, "If it lasts, move the rig before something with texture, or ask the doctor"};
    case kAtRest:
      return {kNote, "If the rig was in fact moving, switch rest.enabled off", "rest.enabled"};
    case kCoasting:
      return {kWarning,
              "Mend the cameras' events at this time, or add a camera that faces another way. "
              "health.max_coast_s limits the coast",
              "health.max_coast_s"};
    case kRestart:
      return {kError, "Look at the events just before it, and ask the doctor"};
    case kLowTexture:
      return {kWarning,
              "Lower frontend.fast_threshold_min, aim a camera at the ground, or shrink its masks",
              "frontend.fast_threshold_min"};
    case kBlur:
      return {kWarning, "Shorten the exposure; if the rig was slow, focus and clean the lens"};
    case kFastRotation:
      return {kWarning, "Limit the autopilot's rates, and keep frontend.imu_prediction on",
              "frontend.imu_prediction"};
    case kBadExposure:
      return {kWarning,
              "Change the camera's exposure or gain, or let it adapt faster. In dim light, lower "
              "frontend.fast_threshold_min",
              "frontend.fast_threshold_min"};
    case kFrozen:
      return {kWarning,
              "For a thermal camera, schedule its corrections with flat_field.enabled; for "
              "another, check its driver",
              "flat_field.enabled"};
    case kDroppedFrames:
      return {kWarning,
              "Lower the camera's rate or size, or give it a USB bus or a disk of its own"};
    case kNoImages:
      return {kWarning,
              "Check the camera's cable, power and driver; for a thermal one, schedule its "
              "corrections"};
    case kImuGap:
      return {kWarning, "Enlarge the IMU driver's queue, or raise its priority"};
    case kImuSaturation:
      return {
          kWarning,
          "Set the sensor to a wider range, or mount it more softly; no filter can undo clipping"};
    case kVibration:
      return {kWarning,
              "Balance the rotors or soften the IMU's mount, or have a filter proposed in the IMU "
              "filter view. If it lasts from start to end, ask the doctor about the IMU's units",
              "prefilter.low_pass"};
    case kLowParallax:
      return {kWarning,
              "Move sideways or nearer to the scene, widen the stereo pair, or use a range finder "
              "with range.enabled",
              "range.enabled"};
    case kWeakMotion:
      return {
          kWarning,
          "Speed up and slow down, add a second camera, or use a range finder with range.enabled",
          "range.enabled"};
    case kCrossMatch:
      return {kWarning,
              "Ask the doctor, and calibrate again if a camera was knocked. Meanwhile raise "
              "frontend.epipolar_error_px",
              "frontend.epipolar_error_px"};
    case kLoop:
    case kRelocalised:
      return {kNote, "The Loops view has its matches. If they are false, lower loop.drift_percent",
              "loop.drift_percent"};
    case kImuSpike:
      return {kWarning,
              "Check the IMU's wiring and its bus for errors. With imu.screen on, the sample is "
              "left out",
              "imu.screen"};
    case kImuFrozen:
      return {kWarning,
              "Check the IMU's driver and its bus. With imu.screen on, the cameras carry the pose "
              "meanwhile",
              "imu.screen"};
    case kFixedFeatures:
      return {kWarning,
              "Clean the lens, switch a projector off, or mask the airframe on the Overlap page, "
              "which proposes a mask",
              "gates.fixed_features"};
    case kOutliers:
      return {kWarning,
              "If something moved in the view, a camera that faces another way helps. If nothing "
              "did, ask the doctor"};
    case kCalibrationMoved:
      return {kWarning,
              "Apply the refined values to the rig, or calibrate again. If a camera has turned or "
              "shifted, check its mount first",
              "calibration.enabled"};
    case kLensMisfit:
      return {kWarning,
              "Calibrate the camera again, with views of the board in the image's corners"};
    case kGyroScale:
      return {kWarning,
              "Calibrate the IMU against the cameras, with its scale and misalignment. Check the "
              "focal length first, since a wrong one looks much the same"};
    case kTurnMismatch:
      return {kWarning,
              "Ask the doctor. The gyroscope's scale or a camera's rotation may be far off, or the "
              "time offset may lie beyond calibration.max_offset_ms",
              "calibration.max_offset_ms"};
    case kCameraShake:
      return {kWarning, "Balance the rotors, and fix the cameras and the IMU to one stiff plate"};
    case kNoRange:
      return {kWarning, "Check the range finder's clock and reach, or switch range.enabled off",
              "range.enabled"};
    case kRangeRejected:
      return {kWarning, "If that lasts, check that it is in metres, or raise range.gate",
              "range.gate"};
    case kNoBarometer:
      return {kWarning, "Check the barometer's clock, or switch baro.enabled off", "baro.enabled"};
    case kBarometerRejected:
      return {kWarning, "If that lasts, check that it is in pascals, or raise baro.noise_m",
              "baro.noise_m"};
    case kBaroModelUnused:
      return {kWarning, "Give the rig its airframe_from_imu_wxyz, on the Rig page"};
    case kNoHeading:
      return {kWarning, "Check the autopilot's clock, or switch heading.enabled off",
              "heading.enabled"};
    case kHeadingRejected:
      return {kWarning,
              "If that lasts, check the compass and the quaternions, or raise heading.noise_deg",
              "heading.noise_deg"};
    case kFlatField:
      return {kNote, "flat_field.period_s sets how often", "flat_field.period_s"};
    case kFlatFieldDeferred:
      break;
  }
  return {kNote, "Slow down for it, or raise flat_field.max_speed_m_s", "flat_field.max_speed_m_s"};
}

std::string eventTitle(EventKind kind) {
  std::string title = kEventKindNames[kind];
  std::ranges::replace(title, '_', ' ');
  return title.starts_with("imu") ? title.replace(0, 3, "IMU") : title;
}

}  // namespace boresight
