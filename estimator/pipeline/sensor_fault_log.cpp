#include "estimator/pipeline/sensor_fault_log.h"

#include "estimator/frontend/image_quality.h"

namespace boresight {
namespace {

/// About as long as a start takes, or as a fault takes to cause a restart.
constexpr Nanoseconds kFaultMemory = 2 * kSecond;
constexpr double kLongGapS = 0.1;

}  // namespace

void SensorFaultLog::note(const FrameReport& report) {
  now_ = report.stamp;
  const auto mark = [&](Kind kind, bool seen, std::size_t camera = 0) {
    if (seen) last_.at(kind) = {now_, camera};
  };
  const ImuStrain& imu = report.imu;
  mark(kGap, report.imu_gap_s > kLongGapS);
  mark(kSpike, imu.gyro_spike_rad_s > 0.0 || imu.accel_spike_m_s2 > 0.0);
  mark(kClipped, imu.gyro_clipped_at > 0.0 || imu.accel_clipped_at > 0.0);
  mark(kFrozen, imu.gyro_frozen || imu.accel_frozen);
  for (std::size_t i = 0; i < report.cameras.size(); ++i) {
    if (!report.cameras[i].has_image) continue;
    const ImageFault fault = findImageFault(report.cameras[i].quality);
    mark(kDark, fault == ImageFault::kDark, i);
    mark(kBright, fault == ImageFault::kBright, i);
    mark(kBlurred, fault == ImageFault::kBlurred, i);
  }
}

std::string SensorFaultLog::describe(const Rig& rig) const {
  constexpr std::array<const char*, kCount> kWords{
      " left out samples", " had a spike",    " was clipped", " was frozen",
      " was too dark",     " was too bright", " was blurred"};
  std::string text;
  for (std::size_t kind = 0; kind < last_.size(); ++kind) {
    const std::optional<Occurrence>& last = last_.at(kind);
    if (!last || now_ - last->stamp > kFaultMemory) continue;
    text += text.empty() ? "; just before, " : ", and ";
    text += (kind < kDark ? "the IMU" : rig.cameras[last->camera].name) + kWords.at(kind);
  }
  return text;
}

}  // namespace boresight
