#include "io/sim/flaws.h"

#include "core/inertial/imu.h"

namespace boresight {

std::string_view describeFlaw(RigFlaw flaw) {
  constexpr std::array<std::string_view, kRigFlaws.size()> kDescriptions{
      "rows are read out over 24 ms, or 12 ms in a thermal camera",
      "the corners lose 35% of the light, and visual cameras have a gamma of 2.2",
      "each lens differs from its calibration by about 1 px in the corner",
      "textured boxes, or patches on open ground, move through the view",
      "the cameras shake on their mount by up to about 1 px, at the rotors' speeds",
      "the IMU's axes are off by 0.5% in scale and 0.2 degrees in direction",
      "the IMU clips at 16 g, which a shock exceeds about every 8 s",
      "the cameras' clock is 35 to 70 ms early or late",
      "the cameras' clock runs 80 to 120 ppm fast or slow",
      "the cameras' stamps scatter by 1 ms"};
  return kDescriptions.at(static_cast<std::size_t>(flaw));
}

Random flawRandom(std::uint64_t seed, RigFlaw flaw, std::uint64_t stream) {
  // The simulator's other uses of the seed do not take the streams from here on.
  constexpr std::uint64_t kFirstFlawStream = 1000;
  return Random(Random(seed, kFirstFlawStream + static_cast<std::uint64_t>(flaw)).bits(), stream);
}

double SeededValue::draw(Random random) const {
  const double value = mean + spread * random.uniform(-1.0, 1.0);
  return either_sign && random.uniform() < 0.5 ? -value : value;
}

void FlawSizes::add(RigFlaw flaw) {
  switch (flaw) {
    case RigFlaw::kRollingShutter:
      visual_readout_s = 0.024;
      thermal_readout_s = 0.012;
      break;
    case RigFlaw::kVignetting:
      vignetting = 0.35;
      gamma = 2.2;
      break;
    case RigFlaw::kDistortion:
      distortion_px = {.mean = 1.0, .spread = 0.2, .either_sign = true};
      break;
    case RigFlaw::kMovingObjects:
      moving_objects = true;
      break;
    case RigFlaw::kCameraVibration:
      camera_vibration_rad = 0.05 * kDegree;
      break;
    case RigFlaw::kImuScale:
      imu_scale = 0.005;
      imu_misalignment_rad = 0.2 * kDegree;
      break;
    case RigFlaw::kImuSaturation:
      gyro_range_rad_s = 2000.0 * kDegree;
      accel_range_m_s2 = 16.0 * kGravity;
      shock_m_s2 = {.mean = 40.0 * kGravity, .spread = 5.0 * kGravity, .either_sign = true};
      break;
    case RigFlaw::kClockOffset:
      clock_offset_s = {.mean = 0.0525, .spread = 0.0175, .either_sign = true};
      break;
    case RigFlaw::kClockDrift:
      clock_drift = {.mean = 100e-6, .spread = 20e-6, .either_sign = true};
      break;
    case RigFlaw::kStampJitter:
      stamp_jitter_s = 0.001;
      break;
  }
}

}  // namespace boresight
