#include "io/log/held_log.h"

#include "io/log/imu_parts.h"

namespace boresight {

bool HeldLog::joinHeldImu(const std::string& gyro, const std::string& accel) {
  const auto samples_of = [&](const std::string& name) {
    const auto stream = std::ranges::find(index_.streams, name, &Stream::name);
    return stream == index_.streams.end()
               ? std::vector<ImuSample>{}
               : readStream(*stream, stream->first, stream->last + 1).imu;
  };
  GatheredStream joined = joinImuParts(samples_of(gyro), samples_of(accel));
  if (joined.times.stamps.empty()) {
    index_.notices.push_back(inputWarning(
        "half_imu", placeOfStream(index_, gyro),
        "it has no accelerometer, and " + excerpt(accel) + " has no samples at its times"));
    return false;
  }
  held_.replace({gyro, accel}, std::move(joined), index_);
  index_.notices.push_back(
      inputNote("joined_imu", placeOfStream(index_, gyro),
                "it is only a gyroscope, so " + excerpt(accel) + " is interpolated to its stamps"));
  return true;
}

}  // namespace boresight
