#include "io/log/held_streams.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

template <typename Sample>
void gather(GatheredStream& stream, StreamKind kind, std::vector<Sample>& samples,
            const Sample& sample, Nanoseconds arrival, bool usable) {
  stream.kind = kind;
  if (!usable) {
    ++stream.unusable;
    return;
  }
  samples.push_back(sample);
  stream.times.stamps.push_back(sample.time);
  stream.times.arrivals.push_back(arrival);
}

bool normalise(Quaterniond& rotation) {
  const std::optional<Quaterniond> unit =
      unitQuaternion(rotation.w(), rotation.x(), rotation.y(), rotation.z());
  rotation = unit.value_or(rotation);
  return unit.has_value();
}

}  // namespace

void GatheredStream::add(const ImuSample& sample, Nanoseconds arrival) {
  gather(*this, StreamKind::kImu, samples.imu, sample, arrival,
         sample.gyro.norm() < 1e5 && sample.accel.norm() < 1e5);
}

void GatheredStream::add(const RangeSample& sample, Nanoseconds arrival) {
  gather(*this, StreamKind::kRange, samples.ranges, sample, arrival, true);
}

void GatheredStream::add(const PressureSample& sample, Nanoseconds arrival) {
  gather(*this, StreamKind::kBarometer, samples.pressures, sample, arrival,
         std::isfinite(sample.pressure_pa) && sample.pressure_pa != 0.0);
}

void GatheredStream::add(AttitudeSample sample, Nanoseconds arrival) {
  const bool usable = normalise(sample.world_from_imu);
  gather(*this, StreamKind::kAttitude, samples.attitudes, sample, arrival, usable);
}

void GatheredStream::add(GnssSample sample, Nanoseconds arrival) {
  if (!(std::abs(sample.latitude_deg) <= 90.0 && std::abs(sample.longitude_deg) <= 360.0 &&
        std::isfinite(sample.altitude_m)))
    sample = {sample.time};
  if (sample.velocity && !sample.velocity->allFinite()) sample.velocity.reset();
  gather(*this, StreamKind::kGnss, samples.fixes, sample, arrival, true);
}

void GatheredStream::add(StampedPose sample, Nanoseconds arrival) {
  const bool usable =
      normalise(sample.world_from_body.rotation) && sample.world_from_body.translation.norm() < 1e9;
  gather(*this, StreamKind::kGroundTruth, samples.poses, sample, arrival, usable);
}

void HeldStreams::add(const std::string& name, GatheredStream stream, LogIndex& index) {
  const Place place = placeOfStream(index, name);
  if (stream.unusable > 0) {
    index.notices.push_back(inputWarning(
        "bad_value", place,
        fmt::format(
            "{} of {} messages are skipped: they are incomplete, or their values are impossible",
            stream.unusable, stream.unusable + stream.times.stamps.size())));
  }
  const std::vector<std::size_t> order = orderByStamp(stream.times, place, index.notices);
  if (order.empty() || streams_.contains(name)) return;
  const std::vector<Nanoseconds>& stamps = stream.times.stamps;
  Samples& held = streams_[name];
  Samples::forEachMember([&](auto member) {
    if ((stream.samples.*member).empty()) return;
    (held.*member).reserve(order.size());
    for (const std::size_t message : order)
      (held.*member).emplace_back((stream.samples.*member)[message]).time = stamps[message];
  });
  if (stream.kind == StreamKind::kImu) {
    std::vector<Nanoseconds> kept(order.size());
    std::ranges::transform(held.imu, kept.begin(), &ImuSample::time);
    noteGaps(kept, place, index.notices);
  }
  index.streams.push_back(
      {name, stream.kind, order.size(), stamps[order.front()], stamps[order.back()]});
}

void HeldStreams::replace(const std::vector<std::string>& names, GatheredStream stream,
                          LogIndex& index) {
  const std::vector<Nanoseconds>& stamps = stream.times.stamps;
  *std::ranges::find(index.streams, names.front(), &Stream::name) = {
      names.front(), stream.kind, stamps.size(), stamps.front(), stamps.back()};
  streams_[names.front()] = std::move(stream.samples);
  for (const std::string& name : std::span(names).subspan(1)) {
    streams_.erase(name);
    std::erase_if(index.streams, [&](const Stream& held) { return held.name == name; });
  }
}

Samples HeldStreams::read(const Stream& stream, Nanoseconds from, Nanoseconds to) const {
  return streams_.at(stream.name).between(from, to);
}

}  // namespace boresight
