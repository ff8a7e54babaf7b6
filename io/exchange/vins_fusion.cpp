#include "io/exchange/vins_fusion.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/rig_fields.h"
#include "io/exchange/left_out.h"

namespace boresight {
namespace {

/// A lens in a camera's file: for each parameter in our order, its map and its key.
struct VinsLens {
  std::string type;
  LensModel model;
  std::vector<std::pair<std::string, std::string>> keys;
};

std::vector<VinsLens> vinsLenses() {
  std::vector<VinsLens> lenses{{"PINHOLE", LensModel::kRadtan, {}},
                               {"PINHOLE_FULL", LensModel::kRadtan8, {}},
                               {"MEI", LensModel::kOmni, {}},
                               {"KANNALA_BRANDT", LensModel::kKb4, {}}};
  const auto add = [&](std::size_t lens, const std::string& map,
                       std::initializer_list<const char*> keys) {
    for (const char* key : keys) lenses[lens].keys.emplace_back(map + "_parameters", key);
  };
  add(0, "projection", {"fx", "fy", "cx", "cy"});
  add(0, "distortion", {"k1", "k2", "p1", "p2"});
  lenses[1].keys = lenses[0].keys;
  add(1, "distortion", {"k3", "k4", "k5", "k6"});
  add(2, "projection", {"gamma1", "gamma2", "u0", "v0"});
  add(2, "mirror", {"xi"});
  add(2, "distortion", {"k1", "k2", "p1", "p2"});
  add(3, "projection", {"mu", "mv", "u0", "v0", "k2", "k3", "k4", "k5"});
  return lenses;
}

/// In the order of kNoiseFields.
constexpr std::array kVinsNoiseKeys{"gyr_n", "gyr_w", "acc_n", "acc_w"};

/// The factor from a noise density to VINS's deviation per step. VINS counts the two ends of a step
/// as independent samples, hence the 2 for white noise.
double vinsNoisePerDensity(std::size_t field, double rate_hz) {
  return std::sqrt(field % 2 == 0 ? 2.0 * rate_hz : rate_hz);
}

Camera readVinsCamera(const YamlValue& root, const std::string& name) {
  Camera camera;
  camera.name = name;
  camera.width = root.at("image_width").integer(16, kLargestImageSide);
  camera.height = root.at("image_height").integer(16, kLargestImageSide);
  const YamlValue type = root.at("model_type");
  std::vector<std::string> known;
  for (const VinsLens& lens : vinsLenses()) {
    if (lowercase(known.emplace_back(lens.type)) != lowercase(type.text())) continue;
    std::vector<double> parameters;
    parameters.reserve(lens.keys.size());
    for (const auto& [map, key] : lens.keys) parameters.push_back(root.at(map).at(key).number());
    camera.lens.emplace(lens.model, parameters, root.at("projection_parameters").place());
    return camera;
  }
  type.refuseChoice(known);
}

Imu readVinsImu(const YamlValue& root, Findings& notices) {
  constexpr double kUsualRateHz = 200.0;
  const std::optional<YamlValue> rate = root.find("imu_rate");
  const std::optional<YamlValue> topic = root.find("imu_topic");
  Imu imu{topic ? topic->text() : "", rate ? readRate(*rate) : kUsualRateHz, {}};
  for (std::size_t i = 0; i < kNoiseFields.size(); ++i) {
    const double factor = vinsNoisePerDensity(i, imu.rate_hz);
    imu.noise.*kNoiseFields.at(i).member =
        root.at(kVinsNoiseKeys.at(i)).number(factor * kLeastNoise, factor * kMostNoise) / factor;
  }
  if (!rate) {
    notices.push_back(
        inputWarning("assumed_rate", root.at("acc_n").place(),
                     "the noise is stated for each sample, but not the IMU's rate; it is "
                     "converted as for 200 Hz. For another rate, add the line 'imu_rate: 400'"));
  }
  return imu;
}

std::string formatVinsCamera(const Camera& camera) {
  const std::vector<VinsLens> lenses = vinsLenses();
  const VinsLens& lens = *std::ranges::find(lenses, camera.lens.value().model(), &VinsLens::model);
  std::string text = fmt::format(
      "%YAML:1.0\n\nmodel_type: {}\ncamera_name: {}\nimage_width: {}\nimage_height: {}\n",
      lens.type, yamlString(camera.name), camera.width, camera.height);
  for (std::size_t i = 0; i < lens.keys.size(); ++i) {
    if (i == 0 || lens.keys[i].first != lens.keys[i - 1].first) text += lens.keys[i].first + ":\n";
    text +=
        fmt::format("  {}: {}\n", lens.keys[i].second, formatReal(camera.lens->parameters()[i]));
  }
  return text;
}

std::string formatVinsImu(ExportDraft& draft) {
  const Imu& imu = draft.rig().imu.value();
  std::string text = fmt::format(
      "imu_topic: {}\ntd: {}\nestimate_td: 0\ng_norm: {}\n\n"
      "# For each sample: density x sqrt(2 x rate), and walk x sqrt(rate). VINS-Fusion does not "
      "read imu_rate.\nimu_rate: {}\n",
      yamlString(imuTopicOf(draft.rig())), formatReal(toSeconds(draft.takeOneTimeOffset())),
      formatReal(kGravity), formatReal(imu.rate_hz));
  for (std::size_t i = 0; i < kNoiseFields.size(); ++i)
    text += fmt::format(
        "{}: {}\n", kVinsNoiseKeys.at(i),
        formatReal(imu.noise.*kNoiseFields.at(i).member * vinsNoisePerDensity(i, imu.rate_hz)));
  draft.dropImuMatrices();
  return text;
}

constexpr const char* kVinsSettings = R"(
# The rest are starting values; Boresight's parameters have no counterpart here.
max_cnt: 150
min_dist: 30
F_threshold: 1.0
flow_back: 1
show_track: 1
keyframe_parallax: 10.0
max_solver_time: 0.04
max_num_iterations: 8
multiple_thread: 1
output_path: "."
pose_graph_save_path: "./"
load_previous_pose_graph: 0
save_image: 0
)";

/// VINS-Mono spreads its readout over the image's height, about the middle row.
void readVinsReadout(const YamlValue& root, Camera& camera) {
  camera.provenance[CameraValue::kReadout] = {ValueSource::kImported};
  if (const auto readout = root.find("rolling_shutter_tr");
      readout && root.at("rolling_shutter").integer(0, 2) != 0)
    importReadout(*readout, 1.0 - 1.0 / camera.height, camera);
}

/// VINS-Fusion names a file for each lens.
void addFusionCameras(const YamlValue& root, const std::filesystem::path& file, bool guessed,
                      Rig& rig) {
  for (int i = 0; i < root.at("num_of_cam").integer(1, 2); ++i) {
    const std::string name = fmt::format("cam{}", i);
    Camera& camera = rig.cameras.emplace_back(readVinsCamera(
        YamlValue::load(file.parent_path() / root.at(name + "_calib").text()), name));
    if (const auto topic = root.find(fmt::format("image{}_topic", i))) camera.topic = topic->text();
    if (!guessed || i > 0 || root.find("body_T_cam0"))
      camera.body_from_camera = readTransform(root.at("body_T_" + name));
  }
}

}  // namespace

bool isVins(const YamlValue& root) { return root.find("model_type") || root.find("cam0_calib"); }

Rig readVins(const YamlValue& root, const std::filesystem::path& file, Findings& notices) {
  Rig rig;
  rig.states_modality = false;
  const auto flag = [&](const char* key, int usual) {
    return root.find(key) ? root.at(key).integer(0, 2) : usual;
  };
  // With 2, VINS estimates the extrinsics from scratch, so those in the file are arbitrary.
  const bool guessed = flag("estimate_extrinsic", 0) == 2;
  if (root.find("cam0_calib")) {
    addFusionCameras(root, file, guessed, rig);
  } else {
    Camera& camera = rig.cameras.emplace_back(
        readVinsCamera(root, root.find("acc_n") ? "cam0" : file.stem().string()));
    if (const auto topic = root.find("image_topic")) camera.topic = topic->text();
    if (root.find("acc_n") && !guessed)
      camera.body_from_camera = {readRotation(root.at("extrinsicRotation")),
                                 Vector3d(root.at("extrinsicTranslation").matrix(3, 1).data())};
  }
  const bool has_imu = flag("imu", root.find("acc_n") ? 1 : 0) != 0;
  rig.body = has_imu && !guessed ? BodyFrame::kImu : BodyFrame::kCameras;
  if (root.find("rolling_shutter") && !root.find("cam0_calib"))
    readVinsReadout(root, rig.cameras.front());
  noteLeftOut(root, {{"max_cnt", "the estimator's settings"}, {"g_norm", "the size of gravity"}},
              notices);
  if (flag("fisheye", 0) != 0)
    notices.push_back(
        inputNote("left_out", root.at("fisheye").place(), "the fisheye mask is left out"));
  if (!has_imu) return rig;
  if (guessed)
    notices.push_back(inputNote(
        "cameras_only", root.at("estimate_extrinsic").place(),
        "with estimate_extrinsic 2 the pose against the IMU is no calibration, and is left out"));
  rig.imu = readVinsImu(root, notices);
  if (const std::optional<YamlValue> offset = root.find("td")) {
    for (Camera& camera : rig.cameras) importTimeOffset(*offset, camera);
  }
  return rig;
}

void writeVinsFusion(ExportDraft& draft) {
  draft.keepCameras(2);
  draft.requireOneGroup();
  draft.requireOneSize();
  const Rig& rig = draft.rig();
  if (rig.cameras.size() == 1) draft.requireImu();
  const bool has_imu = draft.takeImu();
  const std::array<LensForm, 4> forms{
      {{LensModel::kRadtan}, {LensModel::kKb4}, {LensModel::kOmni}, {LensModel::kRadtan8}}};
  draft.fitLenses(forms, kWidestOnPlane);
  draft.warnOfWideViews();
  draft.warnOfThermal();
  if (!has_imu) std::ignore = draft.takeOneTimeOffset();
  draft.useRawTopics();
  draft.warnOfAssumedTopics();
  draft.warnUnlessStereo();
  std::string text = fmt::format(
      "%YAML:1.0\n\nnum_of_cam: {}\nimage_width: {}\nimage_height: {}\nestimate_extrinsic: 0\n",
      rig.cameras.size(), rig.cameras[0].width, rig.cameras[0].height);
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    text += fmt::format("\nimage{0}_topic: {1}\ncam{0}_calib: \"cam{0}.yaml\"\n{2}", i,
                        yamlString(imageTopicOf(rig.cameras[i])),
                        formatMatrixMap(fmt::format("body_T_cam{}", i),
                                        rig.cameras[i].body_from_camera.matrix(), "d"));
  }
  draft.addFile(
      "config.yaml",
      text + (has_imu ? "\nimu: 1\n" + formatVinsImu(draft) : "\nimu: 0\n") + kVinsSettings);
  for (std::size_t i = 0; i < rig.cameras.size(); ++i)
    draft.addFile(fmt::format("cam{}.yaml", i), formatVinsCamera(rig.cameras[i]));
}

}  // namespace boresight
