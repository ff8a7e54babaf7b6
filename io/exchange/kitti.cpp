#include "io/exchange/kitti.h"

#include <map>

#include <fmt/core.h>

#include "core/rig/camera_modes.h"
#include "core/text/files.h"
#include "core/text/line_reader.h"
#include "core/text/strings.h"
#include "io/codecs/image_file.h"
#include "io/exchange/camera_info.h"
#include "io/exchange/opencv_lens.h"
#include "io/text/file_names.h"
#include "io/text/short_text.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// Lines of "label: numbers". Those that have lost their labels are P0, P1 and so on.
class KittiLines {
 public:
  explicit KittiLines(const fs::path& file) : file_(file) {
    constexpr std::size_t kMostLines = 200;
    LineReader reader(file);
    int unlabelled = 0;
    for (std::string line; reader.place().line < kMostLines && reader.next(line);) {
      const std::size_t colon = line.find(':');
      std::vector<std::string> words = splitWords(line.substr(colon + 1));
      std::string label =
          colon == std::string::npos ? "" : lowercase(trimmed(line.substr(0, colon)));
      std::erase(label, '"');
      if (colon == std::string::npos && words.size() == 12 && parseNumber(words[0]) &&
          line.front() != ' ' && parseNumber(words[11]))
        label = fmt::format("p{}", unlabelled++);
      lines_.try_emplace(label, std::move(words), reader.place());
    }
  }

  [[nodiscard]] bool has(const std::string& label) const {
    return lines_.contains(lowercase(label));
  }
  [[nodiscard]] Place placeOf(const std::string& label) const {
    return lines_.at(lowercase(label)).second;
  }

  template <int Rows, int Columns>
  [[nodiscard]] Eigen::Matrix<double, Rows, Columns> matrix(const std::string& label) const {
    if (!has(label))
      throw Error(inFile(file_), "there is no line " + label,
                  "Restore the file if it was cut short");
    const auto& [words, place] = lines_.at(lowercase(label));
    Eigen::Matrix<double, Rows, Columns> result;
    for (int i = 0; i < Rows * Columns; ++i)
      result(i / Columns, i % Columns) =
          std::ssize(words) == result.size() ? parseNumber(words[i]).value_or(NAN) : NAN;
    if (!result.allFinite())
      throw Error(place, fmt::format("{} is not {} finite numbers", label, result.size()),
                  "Separate them with spaces");
    return result;
  }

  [[nodiscard]] Pose pose(const std::string& rotation, const Vector3d& translation) const {
    const std::optional<Pose> result =
        poseFromMatrix((Projection() << matrix<3, 3>(rotation), translation).finished());
    if (!result)
      throw Error(placeOf(rotation), rotation + " is not a rotation", "Restore the file");
    return *result;
  }

 private:
  fs::path file_;
  std::map<std::string, std::pair<std::vector<std::string>, Place>> lines_;
};

Camera rectifiedKittiCamera(const KittiLines& lines, const std::string& label, std::string name) {
  const Projection projection = lines.matrix<3, 4>(label);
  Camera camera;
  camera.name = std::move(name);
  Findings none;
  camera.lens = pinholeLens(projection.leftCols<3>(), {}, camera, lines.placeOf(label), none);
  camera.body_from_camera.translation = centreOf(projection);
  return camera;
}

/// The size of an image beside the file, or else that of KITTI's sequences with this focal length.
/// Failing both, it is guessed from the principal point.
Box kittiImageSize(const fs::path& file, const Lens& lens, Findings& notices) {
  std::error_code error;
  for (const char* folder : {"image_0", "image_2"}) {
    for (const fs::directory_entry& entry :
         fs::directory_iterator(file.parent_path() / folder, error)) {
      if (!isPictureFile(entry.path()) || entry.path().filename().string().starts_with('.'))
        continue;
      const Image image = readImageFile(entry.path());
      return {0, 0, image.width, image.height};
    }
  }
  const std::vector<double>& p = lens.parameters();
  const auto twice = [](double centre) {
    return static_cast<int>(std::clamp(2.0 * centre + 1.0, 16.0, 1.0 * kLargestImageSide));
  };
  Box size{0, 0, twice(p[2]), twice(p[3])};
  for (const auto& [focal_px, known] : {std::pair(718.856, Box{0, 0, 1241, 376}),
                                        {721.5377, {0, 0, 1242, 375}},
                                        {707.0912, {0, 0, 1226, 370}}}) {
    if (std::abs(p[0] - focal_px) < 1e-3) size = known;
  }
  notices.push_back(
      inputWarning("guessed_size", inFile(file),
                   fmt::format("it does not hold the images' size and there are none beside it, "
                               "so they are taken to be {} x {}",
                               size.width, size.height)));
  return size;
}

/// A drive comes as "..._sync", rectified, or as "..._extract", as the cameras saw it.
bool holdsRectifiedDrives(const fs::path& folder) {
  std::error_code error;
  return std::ranges::any_of(fs::directory_iterator(folder.empty() ? "." : folder, error),
                             [](const fs::directory_entry& entry) {
                               return entry.path().filename().string().ends_with("_sync");
                             });
}

/// A camera of a day of raw data, raw or rectified, in the frame of the first raw camera.
CameraMode kittiMode(const KittiLines& lines, int number, bool rectified, Findings& notices) {
  const auto label = [number](const char* stem) { return fmt::format("{}_{:02}", stem, number); };
  Camera camera;
  if (rectified) {
    camera = rectifiedKittiCamera(lines, label("P_rect"), label("image"));
    camera.body_from_camera =
        lines.pose("R_rect_00", Vector3d::Zero()).inverse() * camera.body_from_camera;
  } else {
    const Eigen::Matrix<double, 5, 1> distortion = lines.matrix<5, 1>(label("D"));
    camera.lens =
        pinholeLens(lines.matrix<3, 3>(label("K")), {distortion.begin(), distortion.end()}, camera,
                    lines.placeOf(label("K")), notices);
    camera.body_from_camera = lines.pose(label("R"), lines.matrix<3, 1>(label("T"))).inverse();
  }
  const Vector2d size = lines.matrix<2, 1>(label(rectified ? "S_rect" : "S"))
                            .cwiseMax(16.0)
                            .cwiseMin(kLargestImageSide);
  return {camera.lens.value(), static_cast<int>(size.x()), static_cast<int>(size.y()), rectified,
          camera.body_from_camera};
}

Rig readKittiRaw(const fs::path& file, Findings& notices) {
  const KittiLines lines(file);
  const bool rectified = holdsRectifiedDrives(file.parent_path());
  Rig rig;
  rig.body = BodyFrame::kCameras;
  for (int i = 0; i == 0 || (i < 4 && lines.has(fmt::format("S_{:02}", i))); ++i) {
    std::vector modes{kittiMode(lines, i, rectified, notices)};
    if (lines.has(fmt::format("{}_{:02}", rectified ? "K" : "P_rect", i)))
      modes.push_back(kittiMode(lines, i, !rectified, notices));
    rig.cameras.push_back(cameraOfModes(fmt::format("image_{:02}", i), std::move(modes)));
  }
  const std::array links{file.parent_path() / "calib_velo_to_cam.txt",
                         file.parent_path() / "calib_imu_to_velo.txt"};
  if (!isThere(links[0]) || !isThere(links[1])) {
    notices.push_back(inputNote("cameras_only", inFile(file),
                                "without calib_velo_to_cam.txt and calib_imu_to_velo.txt beside "
                                "it, the cameras are not placed against the IMU"));
    return rig;
  }
  Pose camera_from_imu;
  for (const fs::path& link : links) {
    const KittiLines own(link);
    camera_from_imu = camera_from_imu * own.pose("R", own.matrix<3, 1>("T"));
  }
  for (Camera& camera : rig.cameras)
    camera.body_from_camera = camera_from_imu.inverse() * camera.body_from_camera;
  rig.body = BodyFrame::kImu;
  return rig;
}

}  // namespace

bool isKittiCalibration(const fs::path& file) {
  try {
    const KittiLines lines(file);
    // More rows than that, without labels, are a trajectory.
    return lines.has("S_00") || (lines.has("calib_time") && lines.has("R")) ||
           (lines.has("P0") && !lines.has("P5"));
  } catch (const Error&) {
    return false;
  }
}

std::vector<Camera> readKittiOdometry(const fs::path& file) {
  const KittiLines lines(file);
  std::vector<Camera> cameras;
  for (int i = 0; i < 4; ++i) {
    const std::string label = fmt::format("P{}", i);
    if (i == 0 || lines.has(label))
      cameras.push_back(rectifiedKittiCamera(lines, label, fmt::format("image_{}", i)));
  }
  return cameras;
}

Rig readKittiCalibration(const fs::path& file, Findings& notices) {
  const KittiLines lines(file);
  if (!lines.has("P0"))
    return readKittiRaw(lines.has("S_00") ? file : file.parent_path() / "calib_cam_to_cam.txt",
                        notices);
  Rig rig;
  rig.body = BodyFrame::kCameras;
  rig.cameras = readKittiOdometry(file);
  if (lines.has("Tr"))
    notices.push_back(
        inputNote("left_out", lines.placeOf("Tr"), "the laser scanner's pose is left out"));
  if (lines.has("Tr_velo_to_cam"))
    notices.push_back(inputNote("left_out", lines.placeOf("Tr_velo_to_cam"),
                                "the poses of the laser scanner and the IMU are left out"));
  const Box size = kittiImageSize(file, rig.cameras[0].lens.value(), notices);
  for (Camera& camera : rig.cameras)
    std::tie(camera.width, camera.height) = std::pair(size.width, size.height);
  return rig;
}

}  // namespace boresight
