#include "core/exchange/kalibr.h"

#include <fmt/format.h>

#include "core/exchange/kalibr_lens.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_fields.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

constexpr const char* kKalibrCoefficients = "distortion_coeffs";

std::string chainName(std::size_t number) { return fmt::format("cam{}", number); }

std::optional<Pose> readImuFromCamera(const YamlValue& map) {
  if (const auto value = map.find("T_cam_imu")) return readTransform(*value).inverse();
  if (const auto value = map.find("T_imu_cam")) return readTransform(*value);
  return std::nullopt;
}

void placeCamera(const YamlValue& map, Rig& rig, Notices& notices) {
  Camera& camera = rig.cameras.back();
  const std::optional<Pose> imu_from_camera = readImuFromCamera(map);
  if (rig.cameras.size() == 1) {
    rig.body = imu_from_camera ? BodyFrame::kImu : BodyFrame::kCameras;
    camera.body_from_camera = imu_from_camera.value_or(Pose{});
    return;
  }
  const bool placed = imu_from_camera && rig.body == BodyFrame::kImu;
  if (placed) camera.body_from_camera = *imu_from_camera;
  if (placed && !map.find("T_cn_cnm1")) return;
  const YamlValue link = map.at("T_cn_cnm1");
  const Pose chained =
      rig.cameras[rig.cameras.size() - 2].body_from_camera * readTransform(link).inverse();
  if (!placed) camera.body_from_camera = chained;
  const Pose error = chained.inverse() * camera.body_from_camera;
  const double degrees = logRotation(error.rotation).norm() / kDegree;
  if (error.translation.norm() > 1e-3 || degrees > 0.05) {
    addNotice(notices, {"inconsistent_chain", link.place(),
                        fmt::format("T_cn_cnm1 of {} is {:.1f} mm and {:.2f} degrees from what the "
                                    "IMU transforms give; those are used",
                                    camera.name, 1e3 * error.translation.norm(), degrees)});
  }
}

std::string formatMatrix(const char* key, const Pose& pose) {
  const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> matrix = pose.matrix();
  std::string text = fmt::format("  {}:\n", key);
  for (int row = 0; row < 4; ++row) text += fmt::format("  - {}\n", yamlList({&matrix(row, 0), 4}));
  return text;
}

Lens lensForKalibr(const Camera& camera) {
  if (!camera.lens)
    throw Error({camera.name}, "the camera is not calibrated",
                "Give it a lens, or leave it out with --cameras");
  if (camera.lens->model() != LensModel::kRadtan8) return *camera.lens;
  const std::vector<double>& all = camera.lens->parameters();
  if (std::any_of(all.begin() + 8, all.end(), [](double k) { return k != 0.0; })) {
    throw Error({camera.name}, "Kalibr has no radtan8 lens",
                "Calibrate the camera as radtan or kb4, or export as onboard");
  }
  return {LensModel::kRadtan, {all.begin(), all.begin() + 8}};
}

}  // namespace

bool isKalibr(const YamlValue& root) {
  return root.find("cam0") || root.find("imu0") || root.find("update_rate");
}

Rig readKalibr(const YamlValue& root, Notices& notices) {
  Rig rig;
  rig.states_modality = false;
  while (const std::optional<YamlValue> map = root.find(chainName(rig.cameras.size()))) {
    if (rig.cameras.size() == kMostCameras)
      map->fail("too many cameras", fmt::format("Use at most {}", kMostCameras));
    Camera& camera = rig.cameras.emplace_back();
    camera.name = map->key();
    readResolution(map->at("resolution"), camera);
    camera.lens = readKalibrLens(*map, kKalibrCoefficients);
    if (const auto topic = map->find("rostopic")) camera.topic = topic->text();
    if (const auto offset = map->find("timeshift_cam_imu"))
      camera.time_offset = readTimeOffset(*offset);
    placeCamera(*map, rig, notices);
  }
  for (const YamlValue& entry : root.entries()) {
    if (entry.key().starts_with("cam") && entry.isMap() && !rig.findCamera(entry.key())) {
      entry.fail(fmt::format("{} is there but {} is not", excerpt(entry.key()),
                             chainName(rig.cameras.size())),
                 "Number the cameras from cam0 without a gap");
    }
  }
  const YamlValue imu = root.find("imu0").value_or(root);
  if (root.find("imu0") || root.find("update_rate")) {
    const auto topic = imu.find("rostopic");
    rig.imu = {topic ? topic->text() : "", readRate(imu.at("update_rate")), readImuNoise(imu)};
  }
  return rig;
}

std::string formatKalibrCameras(const Rig& rig) {
  const std::vector<Overlap> overlaps = effectiveOverlaps(rig);
  std::string text;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const Camera& camera = rig.cameras[i];
    const Pose camera_from_body = camera.body_from_camera.inverse();
    if (!rig.places(rig.cameras.front(), camera)) {
      throw Error(
          {},
          fmt::format("the pose between {} and {} is not known, and a Kalibr chain needs it",
                      rig.cameras.front().name, camera.name),
          "Calibrate the cameras against the IMU, or export one group with --cameras");
    }
    text += chainName(i) + ":\n";
    if (rig.body == BodyFrame::kImu) {
      text += formatMatrix("T_cam_imu", camera_from_body) +
              fmt::format("  timeshift_cam_imu: {}\n", formatReal(toSeconds(camera.time_offset)));
    }
    if (i > 0)
      text += formatMatrix("T_cn_cnm1", camera_from_body * rig.cameras[i - 1].body_from_camera);
    std::vector<std::size_t> linked;
    for (const Overlap& link : overlaps) {
      if (link.parent == camera.name) linked.push_back(rig.cameraNumber(link.child));
      if (link.child == camera.name) linked.push_back(rig.cameraNumber(link.parent));
    }
    std::ranges::sort(linked);
    text += formatKalibrLens(lensForKalibr(camera), kKalibrCoefficients, "radtan", "  ");
    text += fmt::format("  cam_overlaps: [{}]\n  resolution: [{}, {}]\n  rostopic: {}\n",
                        fmt::join(linked, ", "), camera.width, camera.height,
                        yamlString(camera.topic.empty() ? fmt::format("/{}/image_raw", camera.name)
                                                        : camera.topic));
  }
  return text;
}

std::string formatKalibrImu(const Imu& imu) {
  return formatImuNoise(imu.noise, "") +
         fmt::format("rostopic: {}\nupdate_rate: {}  # Hz\n",
                     yamlString(imu.topic.empty() ? "/imu0" : imu.topic), formatReal(imu.rate_hz));
}

}  // namespace boresight
