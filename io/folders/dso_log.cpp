#include "io/folders/dso_log.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/rig/rig_fields.h"
#include "core/rig/sources.h"
#include "core/text/files.h"
#include "io/exchange/dso_camera.h"
#include "io/exchange/kalibr.h"
#include "io/folders/imu_table.h"
#include "io/folders/numbered_files.h"
#include "io/log/held_log.h"
#include "io/log/trajectory_file.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// The first of these that exists; empty if none does.
fs::path firstThere(std::initializer_list<fs::path> paths) {
  const auto* const found = std::ranges::find_if(paths, isThere);
  return found == paths.end() ? fs::path() : *found;
}

fs::path dsoRootOf(const fs::path& folder) {
  return isThere(folder / "dso") ? folder / "dso" : folder;
}

/// The time of each image, by the number in its name. A row has that number, the seconds and
/// perhaps the exposure. Where the number is the time in nanoseconds, it is the more exact.
std::map<std::int64_t, Nanoseconds> readDsoTimes(const fs::path& file, Findings& notices) {
  std::map<std::int64_t, Nanoseconds> times;
  for (TableReader reader(file); reader.next();) {
    const std::vector<std::string>& cells = reader.cells();
    const std::optional<std::int64_t> number = parseTime(cells.front(), 1);
    const std::optional<Nanoseconds> time =
        cells.size() > 1 ? parseTime(cells[1], kSecond) : std::nullopt;
    if (number && time && !(reader.lines().unterminated() && cells.size() < reader.width())) {
      const bool is_time = *number > kSecond && std::abs(*number - *time) < kSecond;
      times.emplace(*number, is_time ? *number : *time);
    } else {
      addOrCount(
          notices,
          inputWarning("bad_number", reader.lines().place(),
                       "this is not an image's number and its time in seconds; row skipped"));
    }
  }
  return times;
}

class DsoLog final : public HeldLog {
 public:
  explicit DsoLog(const fs::path& folder) : root_(dsoRootOf(folder)) {
    index_.name = folder.string();
    index_.rig.body = BodyFrame::kCameras;
    index_.rig.states_modality = false;
    for (std::size_t i = 0; i < kMostCameras; ++i) {
      const std::string name = fmt::format("cam{}", i);
      if (isThere(root_ / name)) addCamera(name, root_ / name);
    }
    if (!isThere(root_ / "cam0")) addCamera("cam0", root_);
    index_.requireCameras(
        "Unpack the images into cam0/images, each named by its number in times.txt");
    if (const fs::path file = firstThere({root_ / "imu_orig.txt", root_ / "imu.txt"});
        !file.empty())
      addImu(file);
    unlessUnreadable(root_ / "gt_imu.csv", &DsoLog::addTruth);
    unlessUnreadable(root_ / "camchain.yaml", &DsoLog::addChain);
    unlessUnreadable(root_ / "imu_config.yaml", &DsoLog::addNoiseFile);
    markImported(index_.rig);
  }

 private:
  /// The log is of use without any of these files.
  void unlessUnreadable(const fs::path& file, void (DsoLog::*add)(const fs::path&)) {
    try {
      if (isThere(file)) (this->*add)(file);
    } catch (const Error& error) {
      index_.notices.push_back(
          inputWarning("unreadable_file", {}, fmt::format("{} It is not used", error.what())));
    }
  }

  void addCamera(const std::string& name, const fs::path& folder) {
    const fs::path list =
        firstThere({folder / "times.txt", root_ / "times.txt", root_ / "cam0/times.txt"});
    const fs::path images = firstThere({folder / "images", folder});
    const std::map<std::int64_t, Nanoseconds> times = readDsoTimes(list, index_.notices);
    const std::vector<StampedFile> files = stampFiles(
        listNumberedFiles(images, isPictureFile),
        [&](std::int64_t number) {
          return times.contains(number) ? std::optional(times.at(number)) : std::nullopt;
        },
        inFile(images), index_.notices);
    if (files.empty()) return;
    if (files.size() < times.size())
      index_.notices.push_back(inputWarning("missing_image", inFile(list),
                                            "an image is listed but not there",
                                            times.size() - files.size()));
    CameraStream stream;
    stream.name = name;
    std::unique_ptr<ImageFiles> series = probeImageFiles(images, files, stream);
    index_.rig.cameras.push_back(uncalibratedCamera(stream));
    index_.rig.cameras.back().group = static_cast<int>(index_.cameras.size());
    addSeries(std::move(stream), std::move(series));
    unlessUnreadable(folder / "camera.txt", &DsoLog::addLens);
  }

  void addLens(const fs::path& file) {
    Camera& camera = index_.rig.cameras.back();
    camera.lens = lensForImages(readDsoCamera(file), camera, inFile(file));
  }

  void addImu(const fs::path& file) {
    GatheredStream stream;
    for (const ImuSample& sample : ImuTable(file, index_.notices).read(-kMaxTime, kMaxTime))
      stream.add(sample, sample.time);
    if (stream.times.stamps.empty())
      index_.notices.push_back(
          inputWarning("empty_stream", inFile(file), "no samples; the sensor is left out"));
    hold("imu0", std::move(stream));
  }

  void addTruth(const fs::path& file) {
    const TrajectoryFile truth = readTrajectory(file);
    std::ranges::copy(truth.notices, std::back_inserter(index_.notices));
    GatheredStream stream;
    for (const StampedPose& pose : truth.poses) stream.add(pose, pose.time);
    hold("gt_imu", std::move(stream));
  }

  /// TUM-VI has a whole chain of Kalibr's. DM-VIO reads only T_cam_imu, so its users often write no
  /// more.
  void addChain(const fs::path& file) {
    const YamlValue chain = YamlValue::load(file);
    const YamlValue first = chain.at("cam0");
    Rig rig = index_.rig;
    if (first.find("intrinsics")) {
      const Rig stated = readKalibr(chain, index_.notices);
      rig.body = stated.body;
      for (Camera& camera : rig.cameras) {
        Camera calibrated = stated.cameras[stated.cameraNumber(camera.name)];
        calibrated.lens = lensForImages(calibrated, camera, inFile(file));
        calibrated.modality = camera.modality;
        calibrated.topic.clear();
        camera = std::move(calibrated);
      }
    } else {
      rig.body = BodyFrame::kImu;
      for (Camera& camera : rig.cameras) {
        camera.body_from_camera = readTransform(chain.at(camera.name).at("T_cam_imu")).inverse();
        camera.group = 0;
      }
    }
    index_.rig = std::move(rig);
    if (first.find(kNoiseFields.front().key)) addNoise(first);
  }

  void addNoiseFile(const fs::path& file) { addNoise(YamlValue::load(file)); }

  void addNoise(const YamlValue& map) {
    const Stream* imu = index_.find(StreamKind::kImu);
    if (imu == nullptr) return;
    index_.rig.imu = {"", std::clamp(roundedTo(1, imu->rateHz()), kSlowestRateHz, kFastestRateHz),
                      readImuNoise(map)};
  }

  fs::path root_;
};

}  // namespace

bool isDsoLog(const fs::path& folder) {
  const fs::path root = dsoRootOf(folder);
  const fs::path list = firstThere({root / "cam0/times.txt", root / "times.txt"});
  // Other layouts have a times.txt of one column.
  return !list.empty() &&
         (isThere(root / "cam0") || isThere(root / "images") || isThere(root / "images.zip")) &&
         TableReader(list).width() > 1;
}

std::shared_ptr<const Log> openDsoLog(const fs::path& folder) {
  return std::make_shared<DsoLog>(folder);
}

}  // namespace boresight
