#include "workbench/project/recording.h"

#include <fmt/format.h>

#include "core/text/files.h"
#include "io/log/joined_log.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "workbench/batch/image_turns.h"

namespace boresight {
namespace {

/// A digest of the first image or its corners; empty if that is damaged.
std::string firstViewOf(const Log& log) {
  std::string text;
  try {
    if (log.index().cameras.front().has_images) {
      const Image image = log.readImage(0, 0);
      for (int y = 0; y < image.height; y += 16) {
        for (int x = 0; x < image.width; x += 16) text += fmt::format("{} ", image.row(y)[x]);
      }
    } else {
      for (const auto& [id, pixel] : log.readCorners(0, 0))
        text += fmt::format("{:.2f} {:.2f} ", pixel.x(), pixel.y());
    }
  } catch (const Error&) {
    return {};
  }
  return digestOf(text);
}

}  // namespace

std::shared_ptr<const Log> LogSource::open(const std::optional<Rig>& rig,
                                           const Progress& progress) const {
  std::vector<std::string> preferred = streams;
  if (rig && rig->imu) preferred.insert(preferred.begin(), rig->imu->topic);
  std::vector locations{location};
  locations.insert(locations.end(), with.begin(), with.end());
  const TurnMeter meter = [&](const std::shared_ptr<const Log>& log, double length_s) {
    return measureRoughTurns(log, length_s, progress);
  };
  std::shared_ptr<const Log> joined;
  for (const std::shared_ptr<const Log>& log : openLogs(locations, progress))
    joined =
        joined ? joinLogs(preferImu(joined, preferred), preferImu(log, preferred), meter) : log;
  return chooseStreams(joined, streams);
}

LogSource LogSource::absolute() const {
  LogSource whole = *this;
  whole.location = absoluteLocation(location);
  std::ranges::transform(with, whole.with.begin(), absoluteLocation);
  return whole;
}

bool isSimulatedLocation(const std::string& location) {
  return location.starts_with(kSimulatedPrefix);
}

std::string absoluteLocation(const std::string& location) {
  if (location.empty() || isSimulatedLocation(location)) return location;
  const std::filesystem::path path = std::filesystem::absolute(location).lexically_normal();
  return path.has_filename() ? path : path.parent_path();
}

std::string nameOfLocation(const std::string& location) {
  std::filesystem::path path = absoluteLocation(location);
  if (path.filename() == "mav0" || path.filename() == "metadata.yaml") path = path.parent_path();
  return path.filename();
}

bool Recording::missing() const {
  const auto gone = [](const std::string& location) {
    return !isSimulatedLocation(location) && !isThere(location);
  };
  return replaced || gone(source.location) || std::ranges::any_of(source.with, gone);
}

std::string signatureOf(const Log& log) {
  const LogIndex& index = log.index();
  // Images alone count where there are any, so that joining the autopilot's log changes nothing.
  std::set<std::string> lines;
  for (const Stream& stream : index.streams) {
    if (stream.kind == StreamKind::kCamera || index.cameras.empty())
      lines.insert(fmt::format("{} {} {}", stream.count, stream.first, stream.last));
  }
  // Numbered images have no times of their own, so two such logs may differ only in what they show.
  if (!index.cameras.empty()) lines.insert(firstViewOf(log));
  return digestOf(fmt::format("{}", fmt::join(lines, "\n")));
}

std::string calibrationDigestOf(const LogIndex& index) {
  std::vector<std::string> digests;
  for (const Camera& camera : index.rig.cameras) {
    if (!camera.lens) continue;
    const Eigen::Matrix4d pose = camera.body_from_camera.matrix();
    digests.push_back(
        digestOf(fmt::format("{:.6g} {:.5f}", fmt::join(camera.lens->parameters(), " "),
                             fmt::join(pose.data(), pose.data() + pose.size(), " "))));
  }
  return fmt::format("{}", fmt::join(digests, " "));
}

std::string deviceDigestOf(const LogIndex& index) {
  std::string text = calibrationDigestOf(index);
  for (const CameraStream& camera : index.cameras) {
    text += camera.name;
    if (camera.has_images) text += fmt::format(" {} {}\n", camera.width, camera.height);
  }
  if (const Stream* imu = index.find(StreamKind::kImu); imu != nullptr && index.cameras.empty())
    text += imu->name;
  return digestOf(text);
}

bool isForCalibrationOnly(const LogIndex& index) {
  if (!index.cameras.empty()) return !index.hasImages();
  return std::ranges::all_of(index.streams, [](const Stream& stream) {
    return stream.kind == StreamKind::kImu || !stream.imu.empty();
  });
}

RecordingRole likelyRole(const LogIndex& index, bool shows_target) {
  const bool has_imu = index.find(StreamKind::kImu) != nullptr;
  if (index.cameras.empty()) {
    const bool with_gps =
        index.find(StreamKind::kBarometer) != nullptr && index.find(StreamKind::kGnss) != nullptr;
    if (with_gps && index.joined.empty()) return RecordingRole::kBaro;
    return isForCalibrationOnly(index) ? RecordingRole::kNoise : RecordingRole::kFlight;
  }
  if (!index.hasImages()) return has_imu ? RecordingRole::kImu : RecordingRole::kCameras;
  return shows_target ? RecordingRole::kCameras : RecordingRole::kFlight;
}

}  // namespace boresight
