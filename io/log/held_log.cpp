#include "io/log/held_log.h"

#include <fmt/core.h>

#include "io/log/imu_parts.h"

namespace boresight {

bool HeldLog::joinHeldImu(const std::string& gyro, const std::string& accel) {
  const auto samples_of = [&](const std::string& name) {
    const auto stream = std::ranges::find(index_.streams, name, &Stream::name);
    return stream == index_.streams.end()
               ? std::vector<ImuSample>{}
               : readStream(*stream, stream->first, stream->last + 1).imu;
  };
  const std::vector<ImuSample> rates = samples_of(gyro);
  GatheredStream joined = joinImuParts(rates, samples_of(accel));
  if (joined.times.stamps.empty()) {
    index_.notices.push_back(inputWarning(
        "half_imu", placeOfStream(index_, gyro),
        "it has no accelerometer, and " + excerpt(accel) + " has no samples at its times"));
    return false;
  }
  // A few at either end are usual, since the two do not start together.
  if (const std::size_t lost = rates.size() - joined.times.stamps.size();
      lost > 4 + rates.size() / 50)
    index_.notices.push_back(inputWarning(
        "half_imu", placeOfStream(index_, gyro),
        fmt::format("{} of its {} samples are skipped, since {} has none at their times", lost,
                    rates.size(), excerpt(accel))));
  held_.replace({gyro, accel}, std::move(joined), index_);
  index_.notices.push_back(
      inputNote("joined_imu", placeOfStream(index_, gyro),
                "it is only a gyroscope, so " + excerpt(accel) + " is interpolated to its stamps"));
  return true;
}

void HeldLog::preferWorkingStreams() {
  const auto prefer = [&](StreamKind kind, const char* lack, const auto& works) {
    const auto first = std::ranges::find(index_.streams, kind, &Stream::kind);
    const auto better = std::find_if(first, index_.streams.end(), [&](const Stream& stream) {
      return stream.kind == kind && works(stream);
    });
    if (better == first || better == index_.streams.end()) return;
    index_.notices.push_back(
        inputNote("stream_choice", placeOfStream(index_, first->name),
                  fmt::format("it {}, so {} is used", lack, excerpt(better->name))));
    std::rotate(first, better, better + 1);
  };
  prefer(StreamKind::kGnss, "has no fix", [&](const Stream& stream) {
    return std::ranges::any_of(readStream(stream, stream.first, stream.last + 1).fixes,
                               &GnssSample::has_fix);
  });
  const auto length = [](const Stream& stream) {
    return stream.kind == StreamKind::kImu ? stream.last - stream.first : 0;
  };
  if (index_.streams.empty()) return;
  const Nanoseconds longest = length(std::ranges::max(index_.streams, {}, length));
  prefer(StreamKind::kImu, "lacks a sensor, or most of the log's time", [&](const Stream& stream) {
    return length(stream) >= longest / 2 &&
           partOfImu(readStream(stream, stream.first, stream.first + kSecond).imu) ==
               ImuPart::kBoth;
  });
}

}  // namespace boresight
