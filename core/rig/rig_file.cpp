#include "core/rig/rig_file.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/camera_masks.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_fields.h"
#include "core/rig/value_units.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

Lens readLens(const YamlValue& map) {
  const LensModel model = map.at("model").choice(kLensModelNames);
  const std::vector<std::string> names = lensParameterNames(model);
  std::vector<std::string> keys = names;
  keys.emplace_back("model");
  map.allowOnly(keys);
  std::vector<double> parameters;
  for (const std::string& name : names) {
    const YamlValue value = map.at(name);
    const auto [min, max] = lensParameterRange(model, name);
    parameters.push_back(value.number(min, max));
  }
  return {model, parameters, map.place()};
}

Quaterniond readQuaternion(const YamlValue& list) {
  const std::vector<double> q = list.numbers(4);
  const std::optional<Quaterniond> rotation = unitQuaternion(q[0], q[1], q[2], q[3]);
  if (!rotation)
    list.fail(list.key() + " is not of unit length", "Give a quaternion as [w, x, y, z]");
  return *rotation;
}

std::string formatQuaternion(const Quaterniond& q) {
  return yamlList(std::array{q.w(), q.x(), q.y(), q.z()});
}

Pose readPose(const YamlValue& map) {
  map.allowOnly({"translation_m", "rotation_wxyz"});
  return {readQuaternion(map.at("rotation_wxyz")),
          Vector3d(map.at("translation_m").numbers(3).data())};
}

std::string deviationKey(CameraValue value) {
  return fmt::format("deviation_{}", kValueUnits[value].unit);
}

PerCameraValue<Provenance> readProvenance(const YamlValue& map) {
  map.allowOnly(kCameraValueNames.all());
  PerCameraValue<Provenance> all;
  for (const CameraValue value : kCameraValues) {
    const std::optional<YamlValue> entry = map.find(kCameraValueNames[value]);
    if (!entry) continue;
    entry->allowOnly({"source", deviationKey(value)});
    if (const auto source = entry->find("source"))
      all[value].source = source->choice(kValueSourceNames);
    if (const auto deviation = entry->find(deviationKey(value)))
      all[value].deviation = deviation->number(kLeastDeviation, kValueUnits[value].most_deviation);
  }
  return all;
}

std::string formatProvenance(const PerCameraValue<Provenance>& all) {
  std::string text;
  for (const CameraValue value : kCameraValues) {
    const Provenance& one = all[value];
    std::vector<std::string> fields;
    if (one.source) fields.push_back("source: " + kValueSourceNames[*one.source]);
    if (one.deviation) fields.push_back(deviationKey(value) + ": " + formatReal(*one.deviation));
    if (!fields.empty())
      text += fmt::format("      {}: {{{}}}\n", kCameraValueNames[value], joinNames(fields));
  }
  return text.empty() ? text : "    provenance:  # with standard deviations\n" + text;
}

void readMasks(const YamlValue& list, Camera& camera) {
  for (const YamlValue& polygon : list.items()) {
    Mask mask;
    for (const YamlValue& corner : polygon.items()) {
      if (!corner.isList() || corner.items().size() != 2)
        corner.fail("a mask's corner is not a pair of numbers",
                    "Write each mask as a line '- [[x, y], [x, y], [x, y]]'");
      mask.corners.emplace_back(corner.numbers().data());
    }
    if (const std::optional<RigFault> fault = findMaskFault(camera, mask))
      polygon.fail(fault->cause, fault->remedy);
    camera.masks.push_back(std::move(mask));
  }
}

std::string formatMasks(std::span<const Mask> masks) {
  std::string text = masks.empty() ? "" : "    masks:  # polygons of [x, y] in pixels\n";
  for (const Mask& mask : masks) {
    std::vector<std::string> corners;
    corners.reserve(mask.corners.size());
    for (const Vector2d& corner : mask.corners) corners.push_back(yamlList({corner.data(), 2}));
    text += fmt::format("      - [{}]\n", joinNames(corners));
  }
  return text;
}

/// The keys that version 2 added to a camera; empty if it needs none of them.
std::string formatSinceVersion2(const Camera& camera) {
  const std::string readout =
      camera.readout_s == 0.0
          ? ""
          : fmt::format("    readout_s: {}  # from the top row to the bottom one\n",
                        formatReal(camera.readout_s));
  return readout + formatProvenance(camera.provenance) + formatMasks(camera.masks);
}

Camera readCamera(const YamlValue& map) {
  map.allowOnly({"name", "topic", "modality", "resolution", "lens", "body_from_camera",
                 "time_offset_s", "group", "readout_s", "provenance", "masks"});
  Camera camera;
  camera.name = map.at("name").text();
  if (trimmed(camera.name).empty()) map.at("name").fail("the name is empty", "Name the camera");
  if (const auto topic = map.find("topic")) camera.topic = topic->text();
  if (const auto modality = map.find("modality"))
    camera.modality = modality->choice(kModalityNames);
  readResolution(map.at("resolution"), camera);
  if (const auto lens = map.find("lens")) camera.lens = readLens(*lens);
  camera.body_from_camera = readPose(map.at("body_from_camera"));
  if (const auto offset = map.find("time_offset_s")) camera.time_offset = readTimeOffset(*offset);
  if (const auto group = map.find("group")) camera.group = group->integer(0, kMostCameras);
  if (const auto readout = map.find("readout_s")) camera.readout_s = readReadout(*readout);
  if (const auto all = map.find("provenance")) camera.provenance = readProvenance(*all);
  if (const auto masks = map.find("masks"); masks && !masks->isEmpty()) readMasks(*masks, camera);
  return camera;
}

Matrix3d readImuMatrix(const YamlValue& list) {
  const Matrix3d matrix = Matrix3d(list.numbers(9).data()).transpose();
  checkImuMatrix(matrix, list);
  return matrix;
}

ImuCorrection readCorrection(const YamlValue& map) {
  map.allowOnly({"gyroscope_matrix", "gyroscope_matrix_deviation", "accelerometer_matrix",
                 "gyroscope_bias", "accelerometer_bias"});
  ImuCorrection correction;
  if (const auto list = map.find("gyroscope_matrix")) correction.gyro_matrix = readImuMatrix(*list);
  if (const auto deviation = map.find("gyroscope_matrix_deviation"))
    correction.gyro_deviation = deviation->number(0.0, 1.0);
  if (const auto list = map.find("accelerometer_matrix"))
    correction.accel_matrix = readImuMatrix(*list);
  if (const auto list = map.find("gyroscope_bias"))
    correction.bias.gyro = Vector3d(list->numbers(3).data());
  if (const auto list = map.find("accelerometer_bias"))
    correction.bias.accel = Vector3d(list->numbers(3).data());
  return correction;
}

std::string formatCorrection(const ImuCorrection& correction) {
  const auto rows = [](const Matrix3d& matrix) {
    return yamlList({Matrix3d(matrix.transpose()).data(), 9});
  };
  std::string text = "  correction:  # corrected = matrix * measured - bias\n";
  if (correction.hasMatrices()) {
    text += fmt::format("    gyroscope_matrix: {}\n    accelerometer_matrix: {}\n",
                        rows(correction.gyro_matrix), rows(correction.accel_matrix));
  }
  if (correction.gyro_deviation)
    text +=
        fmt::format("    gyroscope_matrix_deviation: {}\n", formatReal(*correction.gyro_deviation));
  return text +
         fmt::format("    gyroscope_bias: {}  # rad/s\n    accelerometer_bias: {}  # m/s^2\n",
                     yamlList({correction.bias.gyro.data(), 3}),
                     yamlList({correction.bias.accel.data(), 3}));
}

Imu readImu(const YamlValue& map) {
  std::vector<std::string> keys = imuNoiseKeys();
  keys.insert(keys.end(), {"topic", "rate_hz", "correction", "airframe_from_imu_wxyz"});
  map.allowOnly(keys);
  const auto topic = map.find("topic");
  const auto correction = map.find("correction");
  const auto mounting = map.find("airframe_from_imu_wxyz");
  return {topic ? topic->text() : "", readRate(map.at("rate_hz")), readImuNoise(map),
          correction ? std::optional(readCorrection(*correction)) : std::nullopt,
          mounting ? std::optional(readQuaternion(*mounting)) : std::nullopt};
}

Box readBox(const YamlValue& list) {
  std::vector<int> values;
  for (const YamlValue& item : list.items()) values.push_back(item.integer(0, kLargestImageSide));
  if (values.size() != 4)
    list.fail(list.key() + " must have four numbers", "Write [x, y, width, height]");
  return {values[0], values[1], values[2], values[3]};
}

std::vector<Overlap> readOverlaps(const YamlValue& list, const Rig& rig) {
  std::vector<Overlap> forest;
  for (const YamlValue& map : list.items()) {
    map.allowOnly({"parent", "child", "parent_box", "child_box"});
    const Overlap link{map.at("parent").text(), map.at("child").text(),
                       readBox(map.at("parent_box")), readBox(map.at("child_box"))};
    if (const auto fault = findFault(rig, forest, link)) map.fail(fault->cause, fault->remedy);
    forest.push_back(link);
  }
  return forest;
}

std::string formatCamera(const Camera& camera) {
  std::string text = fmt::format("  - name: {}\n", yamlString(camera.name));
  if (!camera.topic.empty()) text += fmt::format("    topic: {}\n", yamlString(camera.topic));
  text += fmt::format("    modality: {}\n    resolution: [{}, {}]\n",
                      kModalityNames[camera.modality], camera.width, camera.height);
  if (camera.lens) {
    text += fmt::format("    lens:\n      model: {}\n", kLensModelNames[camera.lens->model()]);
    const std::vector<std::string> names = lensParameterNames(camera.lens->model());
    for (std::size_t i = 0; i < names.size(); ++i) {
      text += fmt::format("      {}: {}\n", names[i], formatReal(camera.lens->parameters()[i]));
    }
  }
  if (camera.group != 0)
    text += fmt::format("    group: {}  # its pose holds only within this group\n", camera.group);
  const auto& [q, t] = camera.body_from_camera;
  return text +
         fmt::format(
             "    body_from_camera:\n      translation_m: {}\n      rotation_wxyz: {}\n"
             "    time_offset_s: {}  # t_imu = t_camera + offset\n",
             yamlList(std::array{t.x(), t.y(), t.z()}), formatQuaternion(q),
             formatReal(toSeconds(camera.time_offset))) +
         formatSinceVersion2(camera);
}

std::string formatBox(const Box& box) {
  return fmt::format("[{}, {}, {}, {}]", box.x, box.y, box.width, box.height);
}

}  // namespace

Rig readRig(const YamlValue& root) {
  root.checkFormat(kRigFormat, kRigVersion);
  root.allowOnly(
      {"format", "version", "body", "cameras", "imu", "overlaps", "body_from_range_finder"});
  Rig rig;
  if (const auto body = root.find("body")) rig.body = body->choice(kBodyFrameNames);
  for (const YamlValue& map : root.at("cameras").items()) {
    if (rig.cameras.size() == kMostCameras)
      map.fail("too many cameras", fmt::format("Use at most {}", kMostCameras));
    Camera camera = readCamera(map);
    if (rig.findCamera(camera.name))
      map.fail("two cameras are named " + excerpt(camera.name), "Rename one");
    rig.cameras.push_back(std::move(camera));
  }
  if (const auto imu = root.find("imu")) rig.imu = readImu(*imu);
  if (const auto pose = root.find("body_from_range_finder"))
    rig.body_from_range_finder = readPose(*pose);
  if (const auto overlaps = root.find("overlaps")) rig.overlaps = readOverlaps(*overlaps, rig);
  return rig;
}

std::string formatRig(const Rig& rig) {
  const bool plain = std::ranges::all_of(
      rig.cameras, [](const Camera& camera) { return formatSinceVersion2(camera).empty(); });
  std::string text = fmt::format("format: {}\nversion: {}\nbody: {}\ncameras:{}\n", kRigFormat,
                                 plain ? 1 : kRigVersion, kBodyFrameNames[rig.body],
                                 rig.cameras.empty() ? " []" : "");
  for (const Camera& camera : rig.cameras) text += formatCamera(camera);
  if (rig.imu) {
    text += "imu:\n";
    if (!rig.imu->topic.empty()) text += fmt::format("  topic: {}\n", yamlString(rig.imu->topic));
    text += fmt::format("  rate_hz: {}\n{}", formatReal(rig.imu->rate_hz),
                        formatImuNoise(rig.imu->noise, "  "));
    if (rig.imu->correction) text += formatCorrection(*rig.imu->correction);
    if (const std::optional<Quaterniond>& mounting = rig.imu->airframe_from_imu)
      text += fmt::format("  airframe_from_imu_wxyz: {}\n", formatQuaternion(*mounting));
  }
  if (const std::optional<Pose>& pose = rig.body_from_range_finder) {
    text += fmt::format(
        "body_from_range_finder:  # it measures along its z\n  translation_m: {}\n  rotation_wxyz: "
        "{}\n",
        yamlList({pose->translation.data(), 3}), formatQuaternion(pose->rotation));
  }
  if (rig.overlaps) {
    text += rig.overlaps->empty() ? "overlaps: []\n"
                                  : "overlaps:  # boxes are [x, y, width, height] in pixels\n";
    for (const Overlap& link : *rig.overlaps) {
      text += fmt::format("  - parent: {}\n    child: {}\n    parent_box: {}\n    child_box: {}\n",
                          yamlString(link.parent), yamlString(link.child),
                          formatBox(link.parent_box), formatBox(link.child_box));
    }
  }
  return text;
}

}  // namespace boresight
