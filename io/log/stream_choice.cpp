#include "io/log/stream_choice.h"

#include <fmt/core.h>

#include "core/rig/overlay.h"
#include "core/text/strings.h"
#include "io/log/forwarding_log.h"

namespace boresight {
namespace {

using StreamIterator = std::vector<Stream>::iterator;

void putFirst(LogIndex& index, StreamIterator chosen) {
  const auto first = std::ranges::find(index.streams, chosen->kind, &Stream::kind);
  std::rotate(first, chosen, chosen + 1);
  first->chosen = true;
  if (!first->unplaced) return;
  index.rig.body_from_range_finder.reset();
  if (first->kind != StreamKind::kImu) return;
  index.rig.body = BodyFrame::kCameras;
  index.notices.push_back(inputWarning(
      "other_imu", {index.name},
      "the log's own calibration places the cameras against another IMU than " +
          printable(first->name) + ", so the rig must be calibrated against this one"));
}

void putImuFirst(LogIndex& index, const std::string& name) {
  const auto found = std::ranges::find_if(index.streams, [&](const Stream& stream) {
    return stream.kind == StreamKind::kImu && sameTopic(stream.name, name);
  });
  if (found != index.streams.end()) putFirst(index, found);
}

}  // namespace

std::shared_ptr<const Log> chooseStreams(std::shared_ptr<const Log> log,
                                         std::span<const std::string> names) {
  if (names.empty()) return log;
  LogIndex index = log->index();
  std::vector<std::string> choices;
  for (const Stream& stream : index.streams) {
    if (stream.kind != StreamKind::kCamera) choices.push_back(stream.name);
  }
  for (const std::string& name : names) {
    const auto found = std::ranges::find_if(index.streams, [&](const Stream& stream) {
      return stream.kind != StreamKind::kCamera && sameTopic(stream.name, name);
    });
    if (found == index.streams.end()) {
      throw Error({"--stream"}, "no stream to choose is named " + excerpt(name),
                  "Choose cameras with --cameras" +
                      (choices.empty() ? "" : ", and other streams from " + joinNames(choices)));
    }
    const double turn =
        found->log_from_sensor.angularDistance(index.find(found->kind)->log_from_sensor);
    if (found->kind == StreamKind::kImu && turn > 2.0 * kDegree) {
      index.notices.push_back(inputWarning(
          "other_imu", {index.name},
          fmt::format("{} is turned by {:.0f} degrees against {}; a rig that was calibrated "
                      "against that one does not fit it",
                      found->name, turn / kDegree, index.find(found->kind)->name)));
    }
    putFirst(index, found);
  }
  return std::make_shared<ForwardingLog>(std::move(log), std::move(index));
}

std::shared_ptr<const Log> preferImu(std::shared_ptr<const Log> log,
                                     std::span<const std::string> names) {
  LogIndex index = log->index();
  for (const std::string& name : names) putImuFirst(index, name);
  return std::make_shared<ForwardingLog>(std::move(log), std::move(index));
}

std::shared_ptr<const Log> bindStreams(std::shared_ptr<const Log> log,
                                       const std::optional<Rig>& rig) {
  LogIndex index = log->index();
  const Stream* imu = index.find(StreamKind::kImu);
  if (imu != nullptr && !imu->chosen && rig && rig->imu) putImuFirst(index, rig->imu->topic);
  for (const auto& [kind, label] : {std::pair(StreamKind::kImu, "IMU"),
                                    {StreamKind::kRange, "range finder"},
                                    {StreamKind::kGroundTruth, "ground truth"}}) {
    const Stream* used = index.find(kind);
    std::vector<std::string> others;
    for (const Stream& stream : index.streams) {
      if (stream.kind == kind && &stream != used) others.push_back(stream.name);
    }
    if (others.empty() || used->chosen) continue;
    index.notices.push_back(
        inputWarning("several_streams", {index.name},
                     fmt::format("{} is taken as the {}; you may choose {} instead", used->name,
                                 label, joinNames(others))));
  }
  return std::make_shared<ForwardingLog>(std::move(log), std::move(index));
}

}  // namespace boresight
