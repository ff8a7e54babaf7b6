#include "workbench/project/rig_version.h"

#include <fmt/format.h>

#include "core/rig/rig_fields.h"
#include "core/rig/rig_file.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

bool measures(OriginKind kind, ValueGroup group) {
  if (kind == OriginKind::kNoiseStep) return group == ValueGroup::kNoise;
  if (group == ValueGroup::kLens || group == ValueGroup::kPose || group == ValueGroup::kTimeOffset)
    return true;
  return group == ValueGroup::kCorrection ||
         (kind == OriginKind::kFlight && group == ValueGroup::kReadout);
}

/// A calibration also brings values that it has not measured. A recording at rest is often made at
/// another rate than a flight, so that rate is only assumed.
Origin originFor(const RigValue& value, Origin origin) {
  if (!origin.isMeasurement() || measures(origin.kind, value.group)) return origin;
  const bool read = value.group == ValueGroup::kDevice && origin.kind != OriginKind::kNoiseStep;
  origin.kind = read ? OriginKind::kLog : OriginKind::kAssumed;
  return origin;
}

/// Whether a change of that kind improves on the step's result, rather than overriding it.
bool buildsOn(OriginKind kind, CalibrationStep step) {
  return (kind == OriginKind::kFlight && step != CalibrationStep::kNoise) ||
         (kind == OriginKind::kImuStep && step == CalibrationStep::kCameras);
}

/// A camera keeps its origins when it is renamed.
std::string nameBefore(const std::string& name, const Rig& before, const Rig& after) {
  const std::optional<std::size_t> number = after.findCamera(name);
  if (!number || before.findCamera(name) || before.cameras.size() != after.cameras.size())
    return name;
  const std::string& old = before.cameras[*number].name;
  return after.findCamera(old) ? name : old;
}

/// In micrometres and microradians, since moving a whole rig rounds the poses within it.
std::string roundedPose(const Pose& pose) {
  const Eigen::Matrix4d rounded = (1e6 * pose.matrix()).array().round() + 0.0;
  return fmt::format("{}", fmt::join(rounded.data(), rounded.data() + rounded.size(), " "));
}

}  // namespace

bool sameRig(const Rig& a, const Rig& b) {
  return a.states_modality == b.states_modality && formatRig(a) == formatRig(b);
}

std::string digestOfStep(CalibrationStep step, const Rig& rig) {
  const Imu imu = rig.imu.value_or(Imu{});
  if (step == CalibrationStep::kNoise) return digestOf(formatImuNoise(imu.noise, ""));
  if (step == CalibrationStep::kBaro)
    return digestOf(imu.airframe_from_imu ? roundedPose({*imu.airframe_from_imu}) : "");
  const bool places = step != CalibrationStep::kCameras;
  std::string text;
  for (const Camera& camera : rig.cameras) {
    const Camera& first = *std::ranges::find(rig.cameras, camera.group, &Camera::group);
    text +=
        fmt::format("{} {} {} {}\n", camera.width, camera.height, kModalityNames[camera.modality],
                    roundedPose(first.body_from_camera.inverse() * camera.body_from_camera));
    if (camera.lens)
      text += kLensModelNames[camera.lens->model()] + yamlList(camera.lens->parameters());
    if (places)
      text += fmt::format("{} {} {}\n", kBodyFrameNames[rig.body], camera.time_offset,
                          roundedPose(camera.body_from_camera));
  }
  if (places && imu.correction) {
    Rig corrected;
    corrected.imu.emplace().correction = imu.correction;
    text += formatRig(corrected);
  }
  return digestOf(text);
}

bool RigVersion::isFromLog() const {
  return change.kind == OriginKind::kLog && std::ranges::all_of(origins, [](const auto& entry) {
           return entry.second.kind == OriginKind::kLog;
         });
}

const Origin* RigVersion::originOf(const std::string& key) const {
  const auto found = origins.find(key);
  return found == origins.end() ? nullptr : &found->second;
}

RigVersion RigVersion::changedTo(const Rig& changed, const Origin& origin) const {
  RigVersion next = *this;
  next.rig = changed;
  next.change = origin;
  next.origins.clear();
  const std::vector<RigValue> earlier = rigValues(rig);
  for (const RigValue& value : rigValues(changed)) {
    if (!value.stated) continue;
    RigValue as_before = value;
    as_before.camera = nameBefore(value.camera, rig, changed);
    const auto old = std::ranges::find(earlier, as_before.key(), &RigValue::key);
    const Origin* kept =
        old != earlier.end() && old->sameAs(value) ? originOf(old->key()) : nullptr;
    next.origins[value.key()] = kept != nullptr ? *kept : originFor(value, origin);
  }
  for (auto& [step, result] : next.applied) {
    if (buildsOn(origin.kind, step) && result.digest == digestOfStep(step, rig))
      result.digest = digestOfStep(step, changed);
  }
  return next;
}

bool RigVersion::operator==(const RigVersion& other) const {
  return std::tie(number, name, change, origins, applied, devices, mended_for) ==
             std::tie(other.number, other.name, other.change, other.origins, other.applied,
                      other.devices, other.mended_for) &&
         sameRig(rig, other.rig);
}

}  // namespace boresight
