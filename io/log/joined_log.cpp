#include "io/log/joined_log.h"

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/log/forwarding_log.h"
#include "io/log/image_series.h"
#include "io/sync/gyro_clock_fit.h"
#include "io/sync/image_clock_fit.h"

namespace boresight {
namespace {

struct JoinedClocks {
  ClockFit fit;
  std::string method;
};

std::pair<Nanoseconds, Nanoseconds> spanOf(const LogIndex& index) {
  return {std::ranges::min(index.streams, {}, &Stream::first).first,
          std::ranges::max(index.streams, {}, &Stream::last).last};
}

std::optional<JoinedClocks> joinByTimeOfDay(const LogIndex& first, const LogIndex& second) {
  JoinedClocks clocks;
  const auto [first_start, first_end] = spanOf(first);
  const auto [second_start, second_end] = spanOf(second);
  // A log with `to_unix_time` counts from its own start; others are taken to be in Unix time.
  const Nanoseconds offset = second.to_unix_time.value_or(0) - first.to_unix_time.value_or(0);
  if (first.stamped && second.stamped && !first.from_first_image && !second.from_first_image &&
      offset <= first_end - second_start && offset >= first_start - second_end) {
    clocks.fit.map.offset = offset;
    clocks.method = offset == 0 ? "its stamps are taken as they are"
                                : "its clock is aligned by the GNSS receiver's time of day";
    return clocks;
  }
  return std::nullopt;
}

/// A long video is followed only as far as it takes.
JoinedClocks joinByImageMotion(const std::shared_ptr<const Log>& images, const Log& second,
                               const TurnMeter& meter) {
  const std::vector<ImuSample> imu = second.readImu(-kMaxTime, kMaxTime);
  const Stream camera = images->index().cameras.front().summary();
  for (int length_s = 40;; length_s *= 4) {
    if (const std::optional<ClockFit> fit = fitClockToTurns(meter(images, length_s), imu)) {
      return {*fit,
              fmt::format("its clock is aligned from {:.0f} s of the images' motion: offset {:.4f} "
                          "s (deviation {:.2g} ms)",
                          fit->overlap_s, toSeconds(fit->map.offset), 1e3 * fit->deviation_s)};
    }
    if (length_s > std::min(toSeconds(camera.last - camera.first), 2000.0)) break;
  }
  throw Error({second.index().name},
              fmt::format("the clocks cannot be aligned: the stamps are of no common clock, and at "
                          "no single offset does {} turn as the gyroscope does",
                          printable(camera.name)),
              "Check that both are of one recording, in which the rig turns briskly and "
              "irregularly, and that the video has its true frame times");
}

JoinedClocks joinClocks(const std::shared_ptr<const Log>& first_log, const Log& second,
                        const TurnMeter& meter) {
  const Log& first = *first_log;
  const bool second_has_imu = second.index().find(StreamKind::kImu) != nullptr;
  if (first.index().find(StreamKind::kImu) == nullptr || !second_has_imu) {
    if (const std::optional<JoinedClocks> clocks = joinByTimeOfDay(first.index(), second.index()))
      return *clocks;
    if (meter && second_has_imu && first.index().hasImages())
      return joinByImageMotion(first_log, second, meter);
    throw Error(
        {second.index().name},
        "the clocks cannot be aligned: it takes a gyroscope in both logs, or stamps of the same "
        "time "
        "of day",
        "Record an IMU on the companion computer too, such as the autopilot's own over MAVLink");
  }
  const ClockFit fit = fitClocks(first.readImu(-kMaxTime, kMaxTime),
                                 second.readImu(-kMaxTime, kMaxTime), {second.index().name});
  const std::string method = fmt::format(
      "its clock is aligned from {:.0f} s of the gyroscopes: offset {:.6f} s (deviation {:.2g} "
      "ms), drift {:.0f} ppm, IMUs {:.1f} degrees apart",
      fit.overlap_s, toSeconds(fit.map.offset), 1e3 * fit.deviation_s, 1e6 * fit.map.drift,
      logRotation(fit.first_from_second).norm() / kDegree);
  return {fit, method};
}

std::vector<std::string> doubtsAbout(const ClockFit& fit) {
  std::vector<std::string> doubts;
  if (!std::isfinite(fit.deviation_s))
    doubts.emplace_back(
        fit.map.offset == 0
            ? "without a gyroscope in both logs, nothing shows that they are stamped by one clock; "
              "if they are not, their times do not fit together"
            : "without a gyroscope in both logs, the clocks may be tenths of a second apart; the "
              "IMU calibration finds the rest");
  constexpr double kRoughS = 0.005;
  if (std::isfinite(fit.deviation_s) && fit.deviation_s > kRoughS)
    doubts.push_back(
        fmt::format("the clocks are aligned only roughly, to about {:.0f} ms; a calibration "
                    "against the IMU finds the rest",
                    2e3 * fit.deviation_s));
  if (!fit.steady)
    doubts.emplace_back(
        "the two clocks do not run evenly against each other, as when one is set during the "
        "flight; its streams may be off in time by that step");
  if (std::abs(std::log(fit.scale)) > 0.2)
    doubts.push_back(fmt::format(
        "the other log's gyroscope reads {:.3g} times as much; check their units", fit.scale));
  return doubts;
}

class JoinedLog final : public ForwardingLog {
 public:
  JoinedLog(const std::shared_ptr<const Log>& first, std::shared_ptr<const Log> second,
            const ClockMap& map, LogIndex index)
      : ForwardingLog(first, std::move(index)),
        second_(std::move(second)),
        map_(map),
        first_cameras_(first->index().cameras.size()),
        first_streams_(first->index().streams.size()) {}

  [[nodiscard]] Image readImage(std::size_t camera, std::size_t number) const override {
    return camera < first_cameras_ ? ForwardingLog::readImage(camera, number)
                                   : second_->readImage(camera - first_cameras_, number);
  }
  [[nodiscard]] std::string imageName(std::size_t camera, std::size_t number) const override {
    return camera < first_cameras_ ? ForwardingLog::imageName(camera, number)
                                   : second_->imageName(camera - first_cameras_, number);
  }
  [[nodiscard]] std::vector<Corner> readCorners(std::size_t camera,
                                                std::size_t number) const override {
    return camera < first_cameras_ ? ForwardingLog::readCorners(camera, number)
                                   : second_->readCorners(camera - first_cameras_, number);
  }

  [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                   Nanoseconds to) const override {
    const std::size_t number =
        std::ranges::find(index().streams, stream.name, &Stream::name) - index().streams.begin();
    if (number < first_streams_) return ForwardingLog::readStream(stream, from, to);
    const Stream& own = second_->index().streams.at(number - first_streams_);
    // Read a little more than is asked for, since the map has no exact inverse in whole
    // nanoseconds.
    const auto to_second = [&](Nanoseconds time) {
      const Nanoseconds rough = std::clamp(time, stream.first, stream.last) - map_.offset;
      return map_.pivot +
             std::llround(static_cast<double>(rough - map_.pivot) / (1.0 + map_.drift));
    };
    Samples samples =
        second_->readStream(own, to_second(from) - kMillisecond, to_second(to) + kMillisecond);
    Samples::forEachMember([&](auto member) {
      for (auto& sample : samples.*member) sample.time = map_.toFirst(sample.time);
      std::erase_if(samples.*member,
                    [&](const auto& sample) { return sample.time < from || sample.time >= to; });
    });
    return samples;
  }

 private:
  std::shared_ptr<const Log> second_;
  ClockMap map_;
  std::size_t first_cameras_;
  std::size_t first_streams_;
};

}  // namespace

std::shared_ptr<const Log> joinLogs(std::shared_ptr<const Log> first,
                                    std::shared_ptr<const Log> second, const TurnMeter& meter) {
  if (first->index().cameras.empty() && !second->index().cameras.empty()) std::swap(first, second);
  const auto [fit, method] = joinClocks(first, *second, meter);
  const LogIndex& added = second->index();
  LogIndex index = first->index();
  if (index.cameras.size() + added.cameras.size() > kMostCameras)
    throw Error({added.name}, "the two logs have too many cameras",
                fmt::format("Use at most {}", kMostCameras));
  index.simulated = index.simulated || added.simulated;
  index.joined.push_back({added.name, method, fit.map.offset, fit.map.drift});
  std::ranges::copy(added.notices, std::back_inserter(index.notices));
  for (const std::string& doubt : doubtsAbout(fit))
    index.notices.push_back(inputWarning("rough_clock", {added.name}, doubt));
  for (Stream stream : added.streams) {
    const auto camera = std::ranges::find(added.cameras, stream.name, &CameraStream::name);
    stream.name = freeName(stream.name, [&](const std::string& name) {
      return std::ranges::count(index.streams, name, &Stream::name) > 0;
    });
    stream.first = fit.map.toFirst(stream.first);
    stream.last = fit.map.toFirst(stream.last);
    stream.log_from_sensor = fit.first_from_second * stream.log_from_sensor;
    stream.unplaced = false;  // That was said of the second log's calibration, which is not used.
    index.streams.push_back(stream);
    if (camera == added.cameras.end()) continue;
    CameraStream& moved = index.cameras.emplace_back(*camera);
    moved.name = stream.name;
    for (Nanoseconds& time : moved.times) time = fit.map.toFirst(time);
    Camera unknown = uncalibratedCamera(moved);
    unknown.modality = added.rig.cameras[camera - added.cameras.begin()].modality;
    unknown.topic = moved.name;
    unknown.name = freeName(added.rig.cameras[camera - added.cameras.begin()].name,
                            [&](const std::string& name) { return index.rig.findCamera(name); });
    index.rig.cameras.push_back(std::move(unknown));
  }
  return std::make_shared<JoinedLog>(first, std::move(second), fit.map, std::move(index));
}

}  // namespace boresight
