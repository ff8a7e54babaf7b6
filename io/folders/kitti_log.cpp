#include "io/folders/kitti_log.h"

#include <fmt/core.h>

#include "core/rig/sources.h"
#include "core/text/files.h"
#include "core/text/strings.h"
#include "io/exchange/kitti.h"
#include "io/folders/numbered_files.h"
#include "io/log/held_log.h"
#include "io/log/trajectory_file.h"
#include "io/text/file_names.h"
#include "io/text/time_unit.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr int kKittiCameras = 4;
constexpr Nanoseconds kKittiPeriod = kSecond / 10;

/// A time for each frame. Rows pair up with images by their number, so none can be skipped.
std::vector<Nanoseconds> readKittiTimes(const fs::path& file, Findings& notices) {
  std::vector<std::string> stamps;
  std::vector<Place> places;
  LineReader reader(file);
  for (std::string line; reader.next(line);) {
    std::erase_if(line, [](char c) { return c == '"' || c == ';'; });
    std::string cell(trimmed(line));
    if (cell.ends_with(',')) cell.pop_back();
    std::ranges::replace(cell, ',', '.');
    if (cell.empty() || cell.starts_with('#') || (stamps.empty() && !parseTime(cell, 1))) continue;
    stamps.push_back(cell);
    places.push_back(reader.place());
  }
  const Nanoseconds unit = findTimeUnit(stamps, std::nullopt, kSecond, inFile(file), notices);
  std::vector<Nanoseconds> times;
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    const std::optional<Nanoseconds> time = parseTime(stamps[i], unit);
    if (!time || (i > 0 && *time <= times.back()))
      throw Error(places[i], excerpt(stamps[i]) + " is not a time later than the one before",
                  "Give one time in seconds for each frame");
    times.push_back(*time);
  }
  return times;
}

class KittiLog final : public HeldLog {
 public:
  explicit KittiLog(const fs::path& folder) {
    index_.name = folder.string();
    index_.rig.body = BodyFrame::kCameras;
    index_.stamped = isThere(folder / "times.txt");
    if (index_.stamped) {
      times_ = readKittiTimes(folder / "times.txt", index_.notices);
    } else {
      index_.notices.push_back(
          inputWarning("missing_file", inFile(folder / "times.txt"),
                       "no such file; the images are taken to be 0.1 s apart"));
    }
    const std::vector<Camera> calibrated = isThere(folder / "calib.txt")
                                               ? readKittiOdometry(folder / "calib.txt")
                                               : std::vector<Camera>{};
    for (int i = 0; i < kKittiCameras; ++i)
      addCamera(folder / fmt::format("image_{}", i), calibrated);
    markImported(index_.rig);
    if (index_.cameras.empty()) {
      throw Error(inFile(folder), "no image here is named by the number of a frame that has a time",
                  "Name the images 000000.png and so on, and give each a row in times.txt");
    }
    const fs::path sequence = weakly_canonical(absolute(folder) / "");
    const fs::path named = sequence.has_filename() ? sequence : sequence.parent_path();
    for (const fs::path& poses :
         {folder / "poses.txt",
          named.parent_path().parent_path() / "poses" / named.filename().concat(".txt")}) {
      if (isThere(poses) && index_.find(StreamKind::kGroundTruth) == nullptr) addTruth(poses);
    }
  }

 private:
  [[nodiscard]] std::optional<Nanoseconds> timeOf(std::size_t frame) const {
    if (frame >= kMaxTime / kKittiPeriod) return std::nullopt;
    if (!index_.stamped) return static_cast<Nanoseconds>(frame) * kKittiPeriod;
    return frame < times_.size() ? std::optional(times_[frame]) : std::nullopt;
  }

  void addCamera(const fs::path& folder, const std::vector<Camera>& calibrated) {
    const std::vector<StampedFile> names = stampFiles(
        listNumberedFiles(folder, isPictureFile),
        [this](std::int64_t frame) { return timeOf(static_cast<std::size_t>(frame)); },
        inFile(folder), index_.notices);
    if (names.empty()) return;
    CameraStream stream;
    stream.name = folder.filename();
    std::unique_ptr<ImageFiles> files = probeImageFiles(folder, names, stream);
    Camera& camera = index_.rig.cameras.emplace_back(uncalibratedCamera(stream));
    if (const auto found = std::ranges::find(calibrated, camera.name, &Camera::name);
        found != calibrated.end()) {
      camera.lens = found->lens;
      camera.body_from_camera = found->body_from_camera;
    }
    addSeries(std::move(stream), std::move(files));
  }

  void addTruth(const fs::path& file) {
    try {
      const TrajectoryFile truth = readTrajectory(file);
      GatheredStream stream;
      for (std::size_t frame = 0; frame < truth.poses.size(); ++frame) {
        const std::optional<Nanoseconds> time =
            truth.format == TrajectoryFormat::kKitti ? timeOf(frame) : truth.poses[frame].time;
        if (time) stream.add(StampedPose{*time, truth.poses[frame].world_from_body}, *time);
      }
      hold("poses", std::move(stream));
    } catch (const Error& error) {
      index_.notices.push_back(inputWarning(
          "unreadable_stream", {}, fmt::format("{} The ground truth is left out", error.what())));
    }
  }

  std::vector<Nanoseconds> times_;
};

}  // namespace

bool isKittiLog(const fs::path& folder) {
  return (isThere(folder / "image_0") || isThere(folder / "image_2")) &&
         (isThere(folder / "times.txt") || isThere(folder / "calib.txt"));
}

std::shared_ptr<const Log> openKittiLog(const fs::path& folder) {
  return std::make_shared<KittiLog>(folder);
}

}  // namespace boresight
