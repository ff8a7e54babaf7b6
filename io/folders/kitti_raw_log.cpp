#include "io/folders/kitti_raw_log.h"

#include <fmt/core.h>

#include "core/rig/camera_modes.h"
#include "core/rig/sources.h"
#include "core/text/files.h"
#include "core/text/line_reader.h"
#include "io/exchange/kitti.h"
#include "io/folders/numbered_files.h"
#include "io/log/held_log.h"
#include "io/log/local_path.h"
#include "io/text/file_names.h"
#include "io/text/short_text.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr std::array kRawCameras{"image_00", "image_01", "image_02", "image_03"};

/// The time in each row of a timestamps.txt. KITTI leaves the row of a lost frame blank, so blank
/// rows count where the others are too few for `frames`.
std::vector<std::optional<Nanoseconds>> readRawTimes(const fs::path& file, std::size_t frames,
                                                     Findings& notices) {
  std::vector<std::optional<Nanoseconds>> rows;
  std::vector<std::optional<Nanoseconds>> filled;
  LineReader reader(file);
  for (std::string line; reader.next(line);) {
    std::erase_if(line, [](char c) { return c == '"' || c == ';'; });
    std::string text(trimmed(line));
    if (text.ends_with(',')) text.pop_back();
    std::ranges::replace(text, ',', '.');
    const std::optional<Nanoseconds> time = parseDate(text);
    if (text.starts_with('#') || (filled.empty() && !text.empty() && !time &&
                                  std::isdigit(static_cast<unsigned char>(text[0])) == 0))
      continue;
    rows.push_back(time);
    if (text.empty()) continue;
    filled.push_back(time);
    if (!time)
      addOrCount(notices, inputWarning("bad_number", reader.place(),
                                       excerpt(text) + " is not a date and a time"));
  }
  return filled.size() >= frames ? filled : rows;
}

/// The files in a sensor's `data` folder, in the order of their times.
std::vector<StampedFile> listRawFiles(const fs::path& sensor, bool (*wanted)(const fs::path&),
                                      Findings& notices) {
  const std::map<std::int64_t, std::string> files = listNumberedFiles(sensor / "data", wanted);
  if (files.empty()) return {};
  if (!isThere(sensor / "timestamps.txt")) {
    notices.push_back(inputWarning("missing_file", inFile(sensor / "timestamps.txt"),
                                   "no such file; the sensor is left out"));
    return {};
  }
  const auto times = readRawTimes(sensor / "timestamps.txt",
                                  static_cast<std::size_t>(files.rbegin()->first) + 1, notices);
  return stampFiles(
      files,
      [&](std::int64_t frame) { return frame < std::ssize(times) ? times[frame] : std::nullopt; },
      inFile(sensor), notices);
}

/// One line of the navigation unit. Its axes are forward, left and up.
struct OxtsRow {
  ImuSample imu;
  GnssSample fix;
  Quaterniond world_from_imu;
};

OxtsRow readOxtsRow(const fs::path& file, Nanoseconds time) {
  // Where each group of its 30 numbers begins.
  constexpr int kPlace = 0;
  constexpr int kRollPitchYaw = 3;
  constexpr int kNorthEast = 6;
  constexpr int kUp = 10;
  constexpr int kAccel = 11;
  constexpr int kGyro = 17;
  constexpr std::size_t kNumbers = 30;
  std::vector<double> row;
  for (const auto& [text, place] : readShortText(file)) {
    for (const std::string& word : splitWords(text)) row.push_back(finiteNumber(word, place));
  }
  if (row.size() != kNumbers)
    throw Error(inFile(file), fmt::format("it has {} numbers, not {}", row.size(), kNumbers),
                "Copy it again");
  return {{time, Vector3d(&row[kGyro]), Vector3d(&row[kAccel])},
          {time, true, row[kPlace], row[kPlace + 1], row[kPlace + 2],
           Vector3d(row[kNorthEast + 1], row[kNorthEast], row[kUp])},
          rotationFromAngles(Vector3d(&row[kRollPitchYaw]))};
}

class KittiRawLog final : public HeldLog {
 public:
  explicit KittiRawLog(const fs::path& folder) {
    index_.name = folder.string();
    index_.rig.body = BodyFrame::kCameras;
    for (const char* name : kRawCameras) addCamera(folder / name);
    addOxts(folder / "oxts");
    if (index_.streams.empty())
      index_.requireCameras("Give each sensor its data folder and its timestamps.txt");
    for (const fs::path& day : {folder, folder / ".."}) {
      if (!isThere(day / "calib_cam_to_cam.txt")) continue;
      addCalibration(day / "calib_cam_to_cam.txt");
      break;
    }
  }

 private:
  void addCamera(const fs::path& folder) {
    const std::vector<StampedFile> files = listRawFiles(folder, isPictureFile, index_.notices);
    if (files.empty()) return;
    CameraStream stream;
    stream.name = folder.filename();
    std::unique_ptr<ImageFiles> images = probeImageFiles(folder / "data", files, stream);
    index_.rig.cameras.push_back(uncalibratedCamera(stream));
    addSeries(std::move(stream), std::move(images));
  }

  /// The unit's own pose is KITTI's ground truth.
  void addOxts(const fs::path& folder) {
    GatheredStream imu;
    GatheredStream fixes;
    std::map<Nanoseconds, Quaterniond> attitudes;
    const auto is_text = [](const fs::path& file) { return file.extension() == ".txt"; };
    for (const auto& [time, name] : listRawFiles(folder, is_text, index_.notices)) {
      try {
        const OxtsRow row = readOxtsRow(folder / "data" / name, time);
        imu.add(row.imu, time);
        fixes.add(row.fix, time);
        attitudes[time] = row.world_from_imu;
      } catch (const Error& error) {
        addOrCount(
            index_.notices,
            inputWarning("bad_value", {}, fmt::format("{} The sample is skipped", error.what())));
      }
    }
    GatheredStream poses;
    for (const auto& [time, pose] : localPath(fixes.samples.fixes))
      poses.add(StampedPose{time, {attitudes.at(time), pose.translation}}, time);
    hold("oxts", std::move(imu));
    hold("oxts/fix", std::move(fixes));
    hold("oxts/pose", std::move(poses));
  }

  /// The images' size says whether the drive is rectified.
  void addCalibration(const fs::path& file) {
    try {
      const Rig day = readKittiCalibration(file, index_.notices);
      Rig rig = index_.rig;
      rig.body = day.body;
      for (Camera& camera : rig.cameras) {
        Camera calibrated = day.cameras[day.cameraNumber(camera.name)];
        chooseMode(camera, calibrated);
        camera.lens = lensForImages(calibrated, camera, inFile(file));
        camera.body_from_camera = calibrated.body_from_camera;
      }
      markImported(rig);
      index_.rig = std::move(rig);
    } catch (const Error& error) {
      index_.notices.push_back(
          inputWarning("bad_calibration", {}, fmt::format("{} It is not used", error.what())));
    }
  }
};

}  // namespace

bool isKittiRawLog(const fs::path& folder) {
  return isThere(folder / "oxts/timestamps.txt") ||
         std::ranges::any_of(kRawCameras, [&](const char* name) {
           return isThere(folder / name / "timestamps.txt");
         });
}

std::shared_ptr<const Log> openKittiRawLog(const fs::path& folder) {
  return std::make_shared<KittiRawLog>(folder);
}

}  // namespace boresight
