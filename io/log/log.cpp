#include "io/log/log.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "io/log/stamp_checks.h"

namespace boresight {

Nanoseconds CameraStream::usualPeriod() const {
  return times.size() < 2 ? kSecond : median(stepsBetween<Nanoseconds>(times));
}

const Stream* LogIndex::find(StreamKind kind) const {
  const auto found = std::ranges::find(streams, kind, &Stream::kind);
  return found == streams.end() ? nullptr : &*found;
}

void LogIndex::requireCameras(const std::string& remedy) const {
  if (!cameras.empty()) return;
  throw Error({name},
              notices.empty() ? "the log has no images"
                              : "the log has no images (" + notices.front().text() + ")",
              remedy);
}

Image Log::readImage(std::size_t camera, std::size_t number) const {
  throw Error({imageName(camera, number)}, "the log has no image here", "Open a log with images");
}

std::string Log::imageName(std::size_t camera, std::size_t number) const {
  return index().cameras.at(camera).name + ", image " + std::to_string(number);
}

Samples Log::read(StreamKind kind, Nanoseconds from, Nanoseconds to) const {
  const Stream* imu = index().find(StreamKind::kImu);
  const auto stream = std::ranges::find_if(index().streams, [&](const Stream& one) {
    return one.kind == kind && (one.imu.empty() || (imu != nullptr && one.imu == imu->name));
  });
  if (stream == index().streams.end()) return {};
  Samples samples = readStream(*stream, from, to);
  if (imu != nullptr) {
    for (AttitudeSample& sample : samples.attitudes)
      sample.world_from_imu *= stream->log_from_sensor.conjugate() * imu->log_from_sensor;
  }
  return samples;
}

const ImuTiming& Log::imuTiming() const {
  std::call_once(imu_measured_, [this] { imu_timing_ = measureImuTiming(*this); });
  return imu_timing_;
}

}  // namespace boresight
