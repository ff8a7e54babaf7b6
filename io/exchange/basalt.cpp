#include "io/exchange/basalt.h"

#include <fmt/core.h>

#include "core/rig/rig_fields.h"
#include "io/exchange/left_out.h"

namespace boresight {
namespace {

struct BasaltLens {
  const char* name;
  LensModel model;
  std::size_t stated;  ///< How many of the model's parameters it has.
};

constexpr std::array<BasaltLens, 7> kBasaltLenses{{{"pinhole", LensModel::kRadtan, 4},
                                                   {"kb4", LensModel::kKb4, 8},
                                                   {"ds", LensModel::kDs, 6},
                                                   {"eucm", LensModel::kEucm, 6},
                                                   {"ucm", LensModel::kEucm, 5},
                                                   {"fov", LensModel::kFov, 5},
                                                   {"pinhole-radtan8", LensModel::kRadtan8, 12}}};

/// In the order of kNoiseFields. They are continuous densities, despite their names.
constexpr std::array kBasaltNoiseKeys{"gyro_noise_std", "gyro_bias_std", "accel_noise_std",
                                      "accel_bias_std"};

Lens readBasaltLens(const YamlValue& camera) {
  const YamlValue type = camera.at("camera_type");
  std::vector<std::string> known;
  for (const BasaltLens& lens : kBasaltLenses) {
    if (known.emplace_back(lens.name) != type.text()) continue;
    const YamlValue values = camera.at("intrinsics");
    const std::vector<std::string> names = lensParameterNames(lens.model);
    std::vector<double> parameters(names.size(), lens.model == LensModel::kEucm ? 1.0 : 0.0);
    for (std::size_t i = 0; i < lens.stated; ++i) parameters[i] = values.at(names[i]).number();
    return {lens.model, parameters, values.place()};
  }
  type.refuseChoice(known);
}

Pose readBasaltPose(const YamlValue& pose) {
  const auto at = [&](const char* key) { return pose.at(key).number(); };
  const std::optional<Quaterniond> rotation =
      unitQuaternion(at("qw"), at("qx"), at("qy"), at("qz"));
  if (!rotation)
    pose.fail("the quaternion of T_imu_cam is not of unit length", "Check qx, qy, qz and qw");
  return {*rotation, {at("px"), at("py"), at("pz")}};
}

// Corrected = (I + S) raw - bias. After the biases comes S by columns; the accelerometer's is lower
// triangular.
std::optional<ImuCorrection> readBasaltCorrection(const YamlValue& content) {
  const std::vector<double> gyro = content.at("calib_gyro_bias").numbers(12);
  const std::vector<double> accel = content.at("calib_accel_bias").numbers(9);
  ImuCorrection correction{.bias = {Vector3d(gyro.data()), Vector3d(accel.data())}};
  correction.gyro_matrix += Matrix3d(&gyro[3]);
  correction.accel_matrix +=
      (Matrix3d() << accel[3], 0.0, 0.0, accel[4], accel[6], 0.0, accel[5], accel[7], accel[8])
          .finished();
  checkImuMatrix(correction.gyro_matrix, content.at("calib_gyro_bias"));
  checkImuMatrix(correction.accel_matrix, content.at("calib_accel_bias"));
  const bool none = !correction.hasMatrices() && correction.bias.gyro.isZero(0.0) &&
                    correction.bias.accel.isZero(0.0);
  return none ? std::nullopt : std::optional(correction);
}

Imu readBasaltImu(const YamlValue& content, Findings& notices) {
  Imu imu{"", readRate(content.at("imu_update_rate")), {}, readBasaltCorrection(content)};
  for (std::size_t i = 0; i < kNoiseFields.size(); ++i) {
    const YamlValue value = content.at(kBasaltNoiseKeys.at(i));
    const std::vector<double> axes = value.numbers(3);
    const auto largest = std::ranges::max_element(axes);
    imu.noise.*kNoiseFields.at(i).member =
        value.items()[largest - axes.begin()].number(kLeastNoise, kMostNoise);
    if (std::ranges::min(axes) < *largest)
      addOrCount(
          notices,
          inputWarning("uneven_noise", value.place(),
                       value.key() + " differs between the axes; the largest is taken for all"));
  }
  return imu;
}

/// Basalt's camera calibration keeps camera 0 at the origin, and writes the IMU's keys all the
/// same.
bool lacksImuStep(const YamlValue& content, const Camera& first) {
  const auto& [rotation, position] = first.body_from_camera;
  return rotation.vec().isZero(0.0) && position.isZero(0.0) && first.time_offset == 0 &&
         !readBasaltCorrection(content);
}

std::string formatBasaltLens(const Lens& lens) {
  const BasaltLens& kind = *std::ranges::find(kBasaltLenses, lens.model(), &BasaltLens::model);
  std::vector<std::string> fields = lensParameterNames(lens.model());
  fields.resize(kind.stated);
  for (std::size_t i = 0; i < fields.size(); ++i)
    fields[i] = fmt::format("\"{}\": {}", fields[i], formatReal(lens.parameters()[i]));
  return fmt::format("{{\"camera_type\": \"{}\",\n       \"intrinsics\": {{{}}}}}", kind.name,
                     joinNames(fields));
}

std::string formatBasaltPose(const Pose& pose) {
  const auto& [q, t] = pose;
  return fmt::format(
      "{{\"px\": {}, \"py\": {}, \"pz\": {},\n       \"qx\": {}, \"qy\": {}, \"qz\": {}, \"qw\": "
      "{}}}",
      formatReal(t.x()), formatReal(t.y()), formatReal(t.z()), formatReal(q.x()), formatReal(q.y()),
      formatReal(q.z()), formatReal(q.w()));
}

std::string formatBasaltImu(ExportDraft& draft) {
  const Imu& imu = draft.rig().imu.value();
  ImuCorrection correction = imu.correction.value_or(ImuCorrection{});
  if (!correction.accel_matrix.isLowerTriangular(1e-12)) {
    draft.dropImuMatrices();
    correction = {.bias = correction.bias};
  }
  const auto& [gyro_bias, accel_bias] = correction.bias;
  const Matrix3d a = correction.accel_matrix - Matrix3d::Identity();
  Eigen::Matrix<double, 3, 4> gyro;
  gyro << gyro_bias, correction.gyro_matrix - Matrix3d::Identity();
  std::string text = fmt::format(
      "    \"calib_accel_bias\": {},\n    \"calib_gyro_bias\": {},\n    \"imu_update_rate\": {},\n",
      yamlList(std::array{accel_bias.x(), accel_bias.y(), accel_bias.z(), a(0, 0), a(1, 0), a(2, 0),
                          a(1, 1), a(2, 1), a(2, 2)}),
      yamlList({gyro.data(), 12}), formatReal(imu.rate_hz));
  for (std::size_t i = 0; i < kNoiseFields.size(); ++i)
    text += fmt::format("    \"{}\": {},\n", kBasaltNoiseKeys.at(i),
                        yamlList(std::vector(3, imu.noise.*kNoiseFields.at(i).member)));
  return text;
}

}  // namespace

Rig readBasalt(const YamlValue& root, Findings& notices) {
  const YamlValue content = root.at("value0");
  if (!content.find("intrinsics") && !content.find("T_imu_cam"))
    content.fail("these are Basalt's settings, which hold no calibration",
                 "Name its calibration, such as euroc_ds_calib.json");
  const std::vector<YamlValue> lenses = content.at("intrinsics").items();
  const std::vector<YamlValue> poses = content.at("T_imu_cam").items();
  const std::vector<YamlValue> sizes = content.at("resolution").items();
  if (lenses.empty() || lenses.size() > kMostCameras || poses.size() != lenses.size() ||
      sizes.size() != lenses.size()) {
    content.fail(fmt::format("there are {} lenses, {} poses and {} resolutions", lenses.size(),
                             poses.size(), sizes.size()),
                 fmt::format("Give one of each for every camera, of at most {}", kMostCameras));
  }
  Rig rig;
  rig.states_modality = false;
  for (std::size_t i = 0; i < lenses.size(); ++i) {
    Camera& camera = rig.cameras.emplace_back();
    camera.name = fmt::format("cam{}", i);
    readResolution(sizes[i], camera);
    camera.lens = readBasaltLens(lenses[i]);
    camera.body_from_camera = readBasaltPose(poses[i]);
    camera.time_offset = std::llround(content.at("cam_time_offset_ns").number(-1e14, 1e14));
  }
  if (const std::optional<YamlValue> vignette = content.find("vignette");
      vignette && !vignette->items().empty())
    notices.push_back(
        inputNote("left_out", vignette->place(), "the vignette is not used, and is left out"));
  for (const YamlValue& lens : lenses)
    noteLeftOut(lens.at("intrinsics"), {{"rpmax", "rpmax, the radius up to which a lens is valid"}},
                notices);
  if (lacksImuStep(content, rig.cameras.front())) {
    rig.body = BodyFrame::kCameras;
    notices.push_back(
        inputNote("cameras_only", content.at("T_imu_cam").place(),
                  "camera 0 is at the origin, as before Basalt's IMU calibration. Only the "
                  "cameras are read, and not the IMU's values, which are then defaults"));
    return rig;
  }
  for (Camera& camera : rig.cameras)
    camera.provenance[CameraValue::kTimeOffset] = {ValueSource::kImported};
  // Its converter for KITTI writes a rate of zero.
  if (content.at("imu_update_rate").number() != 0.0) rig.imu = readBasaltImu(content, notices);
  return rig;
}

void writeBasalt(ExportDraft& draft) {
  draft.requireImu();
  // The lens models that every version of Basalt has.
  const std::array<LensForm, 4> forms{{{LensModel::kKb4},
                                       {LensModel::kDs},
                                       {LensModel::kEucm},
                                       {LensModel::kRadtan, {0.0, 0.0, 0.0, 0.0}}}};
  draft.fitLenses(forms, kWidestOnSphere);
  const std::vector<Camera>& cameras = draft.rig().cameras;
  if (cameras.size() != 2)
    draft.warn(
        "Basalt's own odometry is written for two cameras; another number needs a fork that takes "
        "it.");
  const Nanoseconds offset = draft.takeOneTimeOffset();
  if (offset != 0) {
    draft.warn(
        fmt::format("Basalt's odometry reads cam_time_offset_ns but does not apply it. Add {:.3f} "
                    "ms to the images' stamps before they reach it.",
                    1e3 * toSeconds(offset)));
  }
  draft.warnOfThermal();
  draft.dropNames();
  draft.warnUnlessStereo();
  const auto list = [&](const char* key, const auto& format) {
    std::string items;
    for (const Camera& camera : cameras)
      items += (items.empty() ? "\n      " : ",\n      ") + format(camera);
    return fmt::format("    \"{}\": [{}\n    ],\n", key, items);
  };
  draft.addFile(
      "calib.json",
      "{\n  \"value0\": {\n" +
          list("T_imu_cam",
               [](const Camera& camera) { return formatBasaltPose(camera.body_from_camera); }) +
          list("intrinsics",
               [](const Camera& camera) { return formatBasaltLens(camera.lens.value()); }) +
          list("resolution",
               [](const Camera& camera) {
                 return fmt::format("[{}, {}]", camera.width, camera.height);
               }) +
          formatBasaltImu(draft) +
          fmt::format("    \"cam_time_offset_ns\": {},\n    \"vignette\": []\n  }}\n}}\n", offset));
}

}  // namespace boresight
