#include "io/exchange/orbslam3.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_fields.h"
#include "io/exchange/camera_info.h"
#include "io/exchange/left_out.h"
#include "io/exchange/opencv_lens.h"

namespace boresight {
namespace {

/// In the order of kNoiseFields.
constexpr std::array kOrbNoiseKeys{"IMU.NoiseGyro", "IMU.GyroWalk", "IMU.NoiseAcc", "IMU.AccWalk"};

/// `prefix` is "Camera1." or the like.
Camera readOrbCamera(const YamlValue& root, const std::string& prefix, Findings& notices) {
  const std::optional<YamlValue> type = root.find("Camera.type");
  const std::string kind = type ? type->text() : "PinHole";
  const std::vector<std::string> kinds{"PinHole", "Rectified", "KannalaBrandt8"};
  if (std::ranges::count(kinds, kind) == 0) type.value().refuseChoice(kinds);
  const auto at = [&](const char* key) { return root.at(prefix + key).number(); };
  Camera camera;
  camera.width = root.at("Camera.width").integer(16, kLargestImageSide);
  camera.height = root.at("Camera.height").integer(16, kLargestImageSide);
  const Matrix3d matrix = cameraMatrix(at("fx"), at("fy"), at("cx"), at("cy"));
  const Place place = root.at(prefix + "fx").place();
  std::vector<double> distortion;
  if (kind == "PinHole" && root.find(prefix + "k1"))
    distortion = {at("k1"), at("k2"), at("p1"), at("p2"),
                  root.find(prefix + "k3") ? at("k3") : 0.0};
  camera.lens = kind == "KannalaBrandt8"
                    ? fisheyeLens(matrix, {at("k1"), at("k2"), at("k3"), at("k4")}, place)
                    : pinholeLens(matrix, distortion, camera, place, notices);
  return camera;
}

/// The older layout keeps a pinhole pair as ROS does, under "LEFT." and "RIGHT.".
std::optional<CameraInfo> readOrbSide(const YamlValue& root, const std::string& prefix) {
  CameraInfo info;
  info.place = root.at(prefix + "K").place();
  info.width = root.at(prefix + "width").integer(16, kLargestImageSide);
  info.height = root.at(prefix + "height").integer(16, kLargestImageSide);
  info.distortion = root.at(prefix + "D").at("data").numbers();
  info.matrix = readMatrix3(root.at(prefix + "K"));
  info.rectification = readRotation(root.at(prefix + "R")).toRotationMatrix();
  info.projection =
      Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(root.at(prefix + "P").matrix(3, 4).data());
  return info;
}

/// In the first one's frame.
std::vector<Camera> readOrbCameras(const YamlValue& root, Findings& notices) {
  if (root.find("LEFT.K"))
    return rigOfCameraInfos(std::array{readOrbSide(root, "LEFT."), readOrbSide(root, "RIGHT.")},
                            notices)
        .cameras;
  const bool current = root.find("Camera1.fx").has_value();
  std::vector<Camera> cameras{readOrbCamera(root, current ? "Camera1." : "Camera.", notices)};
  // A depth camera's baseline is that of its projector.
  const bool depth = root.find("RGBD.DepthMapFactor") || root.find("DepthMapFactor");
  const std::optional<YamlValue> baseline = root.find(current ? "Stereo.b" : "Camera.bf");
  if (const std::optional<YamlValue> link = root.find(current ? "Stereo.T_c1_c2" : "Tlr")) {
    cameras.push_back(readOrbCamera(root, "Camera2.", notices));
    cameras[1].body_from_camera = readTransform(*link);
  } else if (baseline && !depth) {
    cameras.push_back(cameras[0]);
    cameras[1].body_from_camera.translation.x() =
        baseline->number(1e-6, 1e6) / (current ? 1.0 : cameras[0].lens.value().parameters()[0]);
  } else if (const std::optional<YamlValue> second = root.find("Camera2.fx")) {
    second->fail("there is a second camera, but not its pose",
                 "Add Stereo.T_c1_c2, or restore the file if it was cut short");
  }
  return cameras;
}

std::string formatOrbCamera(const Camera& camera, std::size_t number) {
  const Lens& lens = camera.lens.value();
  const std::vector<std::string> names = lensParameterNames(lens.model());
  std::string text = "\n";
  // From a radtan8 lens, ORB-SLAM3 takes the parameters up to k3, which is the ninth.
  for (std::size_t i = 0; i < std::min<std::size_t>(names.size(), 9); ++i)
    text += fmt::format("Camera{}.{}: {}\n", number, names[i], formatReal(lens.parameters()[i]));
  return text;
}

std::string formatOrbStereo(const Camera& left, const Camera& right) {
  std::string text =
      formatOrbCamera(right, 2) + "\nStereo.ThDepth: 40.0\n" +
      formatMatrixMap("Stereo.T_c1_c2",
                      (left.body_from_camera.inverse() * right.body_from_camera).matrix(), "f");
  if (left.lens.value().model() != LensModel::kKb4) return text;
  const Overlap shared = computeOverlap(left, right, {}).link;
  for (const auto& [number, box] : {std::pair(1, shared.parent_box), {2, shared.child_box}})
    text += fmt::format("Camera{0}.overlappingBegin: {1}\nCamera{0}.overlappingEnd: {2}\n", number,
                        box.x, std::max(box.x, box.right() - 1));
  return text;
}

/// Both cameras are of one type, and a fisheye pair has one set of coefficients: the loader reads
/// the first camera's for the second too.
void fitOrbLenses(ExportDraft& draft) {
  const std::array<LensForm, 3> forms{
      {{LensModel::kRadtan}, {LensModel::kRadtan8, {0.0, 0.0, 0.0}}, {LensModel::kKb4}}};
  const std::span<const LensForm> pinholes = std::span(forms).first(2);
  const std::vector<Camera>& cameras = draft.rig().cameras;
  ExportDraft apart = draft;
  apart.fitLenses(forms, kWidestOnPlane);
  if (std::ranges::none_of(apart.rig().cameras, [](const Camera& camera) {
        return camera.lens.value().model() == LensModel::kKb4;
      })) {
    draft.fitLenses(pinholes, kWidestOnPlane);
    return;
  }
  draft.fitLens(0, std::span(forms).last(1), kWidestOnPlane);
  if (cameras.size() == 1) return;
  const std::vector<double>& first = cameras[0].lens.value().parameters();
  const std::size_t refits = draft.result().refits.size();
  draft.fitLens(1, std::array{LensForm{LensModel::kKb4, {first.begin() + 4, first.end()}}},
                kWidestOnPlane);
  if (draft.result().refits.size() > refits)
    draft.result().warnings.back() +=
        " It gives a second fisheye the first one's k1 to k4, whatever the file says.";
}

constexpr const char* kOrbSettings = R"(
# The rest are starting values; Boresight's parameters have no counterpart here.
ORBextractor.nFeatures: 1200
ORBextractor.nLevels: 8
ORBextractor.scaleFactor: 1.2
ORBextractor.iniThFAST: 20
ORBextractor.minThFAST: 7
Viewer.CameraSize: 0.1
Viewer.CameraLineWidth: 2.0
Viewer.KeyFrameSize: 0.05
Viewer.KeyFrameLineWidth: 1.0
Viewer.GraphLineWidth: 1.0
Viewer.PointSize: 2.0
Viewer.ViewpointX: 0.0
Viewer.ViewpointY: -1.0
Viewer.ViewpointZ: -3.0
Viewer.ViewpointF: 500.0
)";

}  // namespace

bool isOrbSlam3(const YamlValue& root) {
  return root.find("Camera1.fx") || root.find("Camera.fx") || root.find("Camera.type");
}

Rig readOrbSlam3(const YamlValue& root, Findings& notices) {
  Rig rig;
  rig.states_modality = false;
  rig.cameras = readOrbCameras(root, notices);
  noteLeftOut(root,
              {{"ORBextractor.nFeatures", "the estimator's settings"},
               {"Camera.newWidth", "the size that images are scaled to"},
               {"RGBD.DepthMapFactor", "a depth camera's scale and baseline"},
               {"DepthMapFactor", "a depth camera's scale and baseline"}},
              notices);
  const std::optional<YamlValue> mount = root.find(root.find("Tbc") ? "Tbc" : "IMU.T_b_c1");
  rig.body = mount ? BodyFrame::kImu : BodyFrame::kCameras;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    rig.cameras[i].name = fmt::format("cam{}", i);
    if (mount)
      rig.cameras[i].body_from_camera = readTransform(*mount) * rig.cameras[i].body_from_camera;
  }
  if (!mount && !root.find("IMU.Frequency")) return rig;
  Imu& imu = rig.imu.emplace("", readRate(root.at("IMU.Frequency")), ImuNoise{});
  for (std::size_t i = 0; i < kNoiseFields.size(); ++i)
    imu.noise.*kNoiseFields.at(i).member =
        root.at(kOrbNoiseKeys.at(i)).number(kLeastNoise, kMostNoise);
  return rig;
}

void writeOrbSlam3(ExportDraft& draft) {
  draft.keepCameras(2);
  draft.requireOneGroup();
  draft.requireOneSize();
  const bool has_imu = draft.takeImu();
  fitOrbLenses(draft);
  draft.warnOfWideViews();
  draft.warnOfThermal();
  draft.dropNames();
  if (!has_imu) std::ignore = draft.takeOneTimeOffset();
  draft.warnUnlessStereo();
  const Rig& rig = draft.rig();
  const Camera& left = rig.cameras.front();
  const Vector3d baseline =
      (left.body_from_camera.inverse() * rig.cameras.back().body_from_camera).translation;
  if (baseline.tail<2>().norm() > std::abs(baseline.x()) + 1e-6)
    draft.warn(fmt::format(
        "ORB-SLAM3 matches along the rows, but {} is not beside {}. Export one of them.",
        rig.cameras.back().name, left.name));
  else if (baseline.x() < -1e-6)
    draft.warn(
        fmt::format("ORB-SLAM3 takes its first camera for the left one, but {} is to the right of "
                    "{}. Swap them in the rig.",
                    left.name, rig.cameras.back().name));
  std::string text = fmt::format(
      "%YAML:1.0\n\nFile.version: \"1.0\"\nCamera.type: \"{}\"\nCamera.width: {}\nCamera.height: "
      "{}\nCamera.fps: {}\nCamera.RGB: 1\n{}",
      left.lens.value().model() == LensModel::kKb4 ? "KannalaBrandt8" : "PinHole", left.width,
      left.height, std::max(1L, std::lround(draft.takeFrameRate("Camera.fps"))),
      formatOrbCamera(left, 1));
  if (rig.cameras.size() == 2) text += formatOrbStereo(left, rig.cameras[1]);
  if (has_imu) {
    draft.dropTimeOffsets();
    draft.dropImuMatrices();
    text += fmt::format("\n{}IMU.Frequency: {}\n",
                        formatMatrixMap("IMU.T_b_c1", left.body_from_camera.matrix(), "f"),
                        formatReal(rig.imu.value().rate_hz));
    for (std::size_t i = 0; i < kNoiseFields.size(); ++i)
      text += fmt::format("{}: {}\n", kOrbNoiseKeys.at(i),
                          formatReal(rig.imu->noise.*kNoiseFields.at(i).member));
  }
  draft.addFile("config.yaml", text + kOrbSettings);
}

}  // namespace boresight
