#include "io/exchange/kalibr.h"

#include <fmt/format.h>

#include "core/rig/overlaps.h"
#include "core/rig/rig_fields.h"
#include "core/text/strings.h"
#include "io/exchange/kalibr_lens.h"
#include "io/exchange/left_out.h"

namespace boresight {
namespace {

constexpr const char* kKalibrCoefficients = "distortion_coeffs";

std::string chainName(std::size_t number) { return fmt::format("cam{}", number); }

std::optional<Pose> readImuFromCamera(const YamlValue& map) {
  if (const auto value = map.find("T_cam_imu")) return readTransform(*value).inverse();
  if (const auto value = map.find("T_imu_cam")) return readTransform(*value);
  return std::nullopt;
}

/// Kalibr's rolling-shutter calibration gives the seconds from one row to the next, and a fork the
/// nanoseconds. The time shift needs no correction: the IMU calibration that finds it takes one
/// time for the whole image, which best fits the middle row.
void readLineDelay(const YamlValue& map, Camera& camera) {
  const double steps = camera.height - 1;
  if (const auto delay = map.find("line_delay")) {
    importReadout(*delay, steps, camera);
  } else if (const auto delay_ns = map.find("line_delay_nanoseconds")) {
    importReadout(*delay_ns, 1e-9 * steps, camera);
  }
}

void placeCamera(const YamlValue& map, Rig& rig, Findings& notices) {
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
    addOrCount(
        notices,
        inputWarning("inconsistent_chain", link.place(),
                     fmt::format("T_cn_cnm1 of {} is {:.1f} mm and {:.2f} degrees from what the "
                                 "IMU transforms give; those are used",
                                 camera.name, 1e3 * error.translation.norm(), degrees)));
  }
}

/// Kalibr's measurement is M C times the truth, and OpenVINS's T R times it.
std::optional<ImuCorrection> readImuMatrices(const YamlValue& imu, Findings& notices) {
  const auto inverse = [](const YamlValue& map, const char* scale,
                          const char* rotation) -> Matrix3d {
    const std::optional<YamlValue> value = map.find(scale);
    if (!value) return Matrix3d::Identity();
    const Matrix3d matrix =
        (readMatrix3(*value) *
         (map.find(rotation) ? readMatrix3(map.at(rotation)) : Matrix3d::Identity()))
            .inverse();
    checkImuMatrix(matrix, *value);
    return matrix;
  };
  const std::optional<YamlValue> gyro = imu.find("gyroscopes");
  const ImuCorrection correction =
      gyro ? ImuCorrection{inverse(*gyro, "M", "C_gyro_i"),
                           inverse(imu.at("accelerometers"), "M", "")}
           : ImuCorrection{inverse(imu, "Tw", "R_IMUtoGYRO"), inverse(imu, "Ta", "R_IMUtoACC")};
  if (const auto sensitivity = gyro ? gyro->find("A") : imu.find("Tg");
      sensitivity && !readMatrix3(*sensitivity).isZero(0.0))
    notices.push_back(inputWarning(
        "g_sensitivity", sensitivity->place(),
        "the gyroscope's sensitivity to acceleration is not modelled here, and is left out"));
  return correction.hasMatrices() ? std::optional(correction) : std::nullopt;
}

/// The cameras' poses and time shifts are against Kalibr's reference IMU, for which both of these
/// are zero. A file that was cut from a calibration of several IMUs may have another's.
void checkReferenceImu(const YamlValue& imu, Findings& notices) {
  const auto warn = [&](const YamlValue& value) {
    notices.push_back(inputWarning(
        "left_out", value.place(),
        value.key() + " is not applied. The cameras must be calibrated against this IMU itself"));
  };
  if (const auto offset = imu.find("time_offset"); offset && offset->number() != 0.0) warn(*offset);
  if (const auto pose = imu.find("T_i_b");
      pose && !Eigen::Matrix4d(pose->matrix(4, 4).data()).isIdentity(1e-6))
    warn(*pose);
  if (const auto accelerometers = imu.find("accelerometers"))
    noteLeftOut(*accelerometers, {{"rx_i", "the positions of the accelerometer's single axes"}},
                notices);
}

/// One key is enough, so that the error for an incomplete file can name the missing key.
bool hasImuKeys(const YamlValue& root) {
  return root.find("imu0") || root.find("update_rate") ||
         std::ranges::any_of(imuNoiseKeys(),
                             [&](const std::string& key) { return root.find(key).has_value(); });
}

/// Kalibr's reader refuses a negative xi in the unified model, and an alpha of one.
bool kalibrAccepts(const Lens& lens) {
  const std::vector<double>& parameters = lens.parameters();
  if (lens.model() == LensModel::kOmni) return parameters[4] >= 0.0;
  if (lens.model() == LensModel::kEucm) return parameters[4] < 1.0;
  return lens.model() != LensModel::kDs || parameters[5] < 1.0;
}

std::string formatKalibrCameras(const Rig& rig) {
  const std::vector<Overlap> overlaps = effectiveOverlaps(rig);
  std::string text;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const Camera& camera = rig.cameras[i];
    const Pose camera_from_body = camera.body_from_camera.inverse();
    text += chainName(i) + ":\n";
    if (rig.body == BodyFrame::kImu) {
      text += fmt::format("  T_cam_imu:\n{}  timeshift_cam_imu: {}\n",
                          formatRows(camera_from_body.matrix(), "  "),
                          formatReal(toSeconds(camera.time_offset)));
    }
    if (i > 0)
      text += "  T_cn_cnm1:\n" +
              formatRows((camera_from_body * rig.cameras[i - 1].body_from_camera).matrix(), "  ");
    text += formatChainCamera(rig, overlaps, i);
    if (camera.readout_s != 0.0)
      text += fmt::format("  line_delay: {}\n", formatReal(camera.readout_s / (camera.height - 1)));
  }
  return text;
}

}  // namespace

bool isKalibr(const YamlValue& root) { return root.find("cam0") || hasImuKeys(root); }

Rig readKalibr(const YamlValue& root, Findings& notices) {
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
    if (const auto offset = map->find("timeshift_cam_imu")) importTimeOffset(*offset, camera);
    readLineDelay(*map, camera);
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
  if (hasImuKeys(root)) {
    const auto topic = imu.find("rostopic");
    rig.imu = {topic ? topic->text() : "", readRate(imu.at("update_rate")), readImuNoise(imu),
               readImuMatrices(imu, notices)};
    checkReferenceImu(imu, notices);
  }
  noteLeftOut(root, {{"imu1", "IMUs other than imu0"}, {"T_imu_body", "T_imu_body"}}, notices);
  return rig;
}

std::string formatChainCamera(const Rig& rig, std::span<const Overlap> overlaps,
                              std::size_t number) {
  const Camera& camera = rig.cameras[number];
  std::vector<std::size_t> linked;
  for (const Overlap& link : overlaps) {
    if (link.parent == camera.name) linked.push_back(rig.cameraNumber(link.child));
    if (link.child == camera.name) linked.push_back(rig.cameraNumber(link.parent));
  }
  std::ranges::sort(linked);
  return formatKalibrLens(camera.lens.value(), kKalibrCoefficients, "radtan", "  ") +
         fmt::format("  cam_overlaps: [{}]\n  resolution: [{}, {}]\n  rostopic: {}\n",
                     fmt::join(linked, ", "), camera.width, camera.height,
                     yamlString(imageTopicOf(camera)));
}

std::string formatKalibrImu(const Rig& rig) {
  return formatImuNoise(rig.imu.value().noise, "") +
         fmt::format("rostopic: {}\nupdate_rate: {}  # Hz\n", yamlString(imuTopicOf(rig)),
                     formatReal(rig.imu->rate_hz));
}

void writeKalibr(ExportDraft& draft) {
  draft.requireOneGroup();
  const std::array<LensForm, 6> forms{{{LensModel::kRadtan},
                                       {LensModel::kKb4},
                                       {LensModel::kEucm, {}, kalibrAccepts},
                                       {LensModel::kDs, {}, kalibrAccepts},
                                       {LensModel::kOmni, {}, kalibrAccepts},
                                       {LensModel::kFov}}};
  draft.fitLenses(forms, kWidestOnSphere);
  const Rig& rig = draft.rig();
  for (const Camera& camera : rig.cameras) {
    if (const std::vector<double>& lens = camera.lens.value().parameters();
        std::min(lens[2], lens[3]) < 0.0)
      draft.warn("Kalibr refuses the negative principal point of " + camera.name +
                 ". Calibrate it on images that are not cropped so far from the axis.");
  }
  draft.addFile("camchain.yaml", formatKalibrCameras(rig));
  if (rig.imu) {
    draft.addFile("imu.yaml", formatKalibrImu(rig));
  } else {
    draft.warn("The rig has no IMU noise, so there is no imu.yaml.");
  }
  draft.dropImuMatrices();
  draft.warnOfAssumedTopics();
  if (rig.body != BodyFrame::kImu) draft.dropOffsetToImu();
  if (std::ranges::count(rig.cameras, Modality::kThermal, &Camera::modality) > 0)
    draft.warn("Kalibr's files do not say which cameras are thermal.");
}

}  // namespace boresight
