#include "core/rig/overlay.h"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "core/rig/camera_masks.h"
#include "core/rig/camera_modes.h"
#include "core/rig/sources.h"

namespace boresight {
namespace {

/// A readout time of zero without a source counts as not stated, and is inherited. A rig.yaml could
/// have stated it, so in `own_format` only a value with a source is inherited.
void inheritMasksAndReadout(const Camera& known, bool own_format, Camera& camera) {
  if (camera.masks.empty()) camera.masks = masksFor(camera, known);
  Provenance& readout = camera.provenance[CameraValue::kReadout];
  if (camera.readout_s != 0.0 || readout != Provenance{} ||
      (own_format && !known.provenance[CameraValue::kReadout].source))
    return;
  camera.readout_s = known.readout_s;
  readout = known.provenance[CameraValue::kReadout];
}

void layImuOver(const Rig& base, const Rig& top, Rig& result) {
  result.imu = top.imu ? top.imu : base.imu;
  result.states_imu_rate = top.imu ? top.states_imu_rate : base.states_imu_rate;
  if (!top.imu || !base.imu) return;
  Imu& imu = result.imu.value();
  // A file of noise values alone must not undo the calibration that the cameras' poses rest on.
  if (!imu.correction && top.cameras.empty()) imu.correction = base.imu->correction;
  if (!imu.airframe_from_imu) imu.airframe_from_imu = base.imu->airframe_from_imu;
  if (imu.topic.empty()) imu.topic = base.imu->topic;
  if (top.states_imu_rate) return;
  imu.rate_hz = base.imu->rate_hz;
  result.states_imu_rate = base.states_imu_rate;
}

bool isPlaced(const Camera& camera) {
  return camera.lens || camera.provenance[CameraValue::kRotation].source == ValueSource::kImported;
}

/// A log without a calibration has all its cameras at the origin, which says nothing of their
/// poses.
bool statesNoPoses(const Rig& rig) {
  return rig.body == BodyFrame::kCameras &&
         std::ranges::none_of(rig.cameras, [](const Camera& camera) {
           return isPlaced(camera) || !camera.body_from_camera.matrix().isIdentity(0.0);
         });
}

/// Returns whether all cameras are placed. Each of the others is put in a group of its own.
bool inheritPoses(std::span<const std::optional<Camera>> known, Rig& rig) {
  const auto placed = [](const std::optional<Camera>& camera) {
    return camera && isPlaced(*camera);
  };
  if (std::ranges::none_of(known, placed)) return false;
  std::map<int, int> groups;
  for (std::size_t i = 0; i < known.size(); ++i) {
    Camera& camera = rig.cameras[i];
    const std::optional<Camera>& other = known[i];
    const int key = other && placed(other) ? other->group : -1 - static_cast<int>(i);
    camera.group = groups.try_emplace(key, static_cast<int>(groups.size())).first->second;
    if (!other || key < 0) continue;
    camera.body_from_camera = other->body_from_camera;
    camera.time_offset = other->time_offset;
    copyProvenance(
        *other, camera,
        std::array{CameraValue::kRotation, CameraValue::kPosition, CameraValue::kTimeOffset});
  }
  return std::ranges::all_of(known, placed);
}

/// For each of `cameras`, its match in `base`. A lens that it will inherit suits its images.
std::vector<std::optional<Camera>> knownCameras(const std::vector<Camera>& cameras,
                                                const Rig& base) {
  const std::vector<std::optional<std::size_t>> matches = matchCameras(cameras, base.cameras);
  std::vector<std::optional<Camera>> known(cameras.size());
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    const std::optional<std::size_t>& match = matches[i];
    if (!match) continue;
    Camera& other = known[i].emplace(base.cameras[*match]);
    if (!cameras[i].lens) chooseMode(cameras[i], other);
  }
  return known;
}

/// A camera whose pose relative to the IMU is known, and which therefore places its whole group.
struct GroupTie {
  Pose imu_from_group;
  std::size_t camera;
  const Camera* known;
};

void tieToImu(const std::map<int, GroupTie>& ties, Rig& rig) {
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    Camera& camera = rig.cameras[i];
    const GroupTie& tie = ties.at(std::exchange(camera.group, 0));
    camera.body_from_camera = tie.imu_from_group * camera.body_from_camera;
    (i == tie.camera ? copyProvenance : chainProvenance)(*tie.known, camera, kPoseValues);
  }
  rig.body = BodyFrame::kImu;
}

}  // namespace

std::vector<std::optional<std::size_t>> matchCameras(const std::vector<Camera>& cameras,
                                                     const std::vector<Camera>& others,
                                                     bool in_order) {
  std::vector<std::optional<std::size_t>> matches(cameras.size());
  const auto pair_up = [&](const std::function<bool(const Camera&, const Camera&)>& same) {
    for (std::size_t i = 0; i < cameras.size(); ++i) {
      for (std::size_t j = 0; j < others.size() && !matches[i]; ++j) {
        if (std::ranges::count(matches, std::optional(j)) == 0 && same(cameras[i], others[j]))
          matches[i] = j;
      }
    }
  };
  pair_up([](const Camera& a, const Camera& b) { return !a.topic.empty() && a.topic == b.topic; });
  pair_up([](const Camera& a, const Camera& b) { return sameTopic(a.topic, b.topic); });
  // Where the rig counts from cam0 and the log from cam1, equal names are different cameras.
  const auto counts_from = [](const std::vector<Camera>& list, std::size_t first) {
    return std::ranges::all_of(
        list, [&](const Camera& camera) { return camera.name == "cam" + std::to_string(first++); });
  };
  if (in_order && cameras.size() == others.size() && counts_from(cameras, 0) &&
      counts_from(others, 1) &&
      std::ranges::count(cameras, "", &Camera::topic) == std::ssize(cameras))
    pair_up([](const Camera&, const Camera&) { return true; });
  // A folder has no topics, but "/cam1/image_raw" clearly means the camera named cam1.
  const auto names = [](const Camera& a, const Camera& b) {
    return b.topic.empty() && !a.topic.empty() &&
           ("/" + a.topic + "/").find("/" + b.name + "/") != std::string::npos;
  };
  pair_up([&](const Camera& a, const Camera& b) { return names(a, b) || names(b, a); });
  pair_up([](const Camera& a, const Camera& b) { return a.name == b.name; });
  if (!in_order) return matches;
  pair_up([](const Camera& a, const Camera& b) {
    return a.lens && b.lens && a.lens->parameters() == b.lens->parameters();
  });
  pair_up([](const Camera&, const Camera&) { return true; });
  return matches;
}

Rig layOver(const Rig& base, const Rig& top) {
  Rig result = top.cameras.empty() ? base : top;
  layImuOver(base, top, result);
  result.body_from_range_finder =
      top.body_from_range_finder ? top.body_from_range_finder : base.body_from_range_finder;
  result.states_modality =
      result.states_modality || (base.states_modality && !base.cameras.empty());
  const std::vector<std::optional<Camera>> matches = knownCameras(top.cameras, base);
  if (statesNoPoses(top) && inheritPoses(matches, result)) result.body = base.body;
  // The first camera of a group that both rigs know ties that group to the IMU.
  std::map<int, GroupTie> ties;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::optional<Camera>& match = matches[i];
    if (!match) continue;
    const Camera& known = *match;
    Camera& camera = result.cameras[i];
    if (chooseMode(known, camera)) result.overlaps.reset();
    if (!top.states_modality) camera.modality = known.modality;
    inheritMasksAndReadout(known, top.states_modality, camera);
    if (known.lens && !camera.lens && camera.imageBox() == known.imageBox()) {
      camera.lens = known.lens;
      copyProvenance(known, camera, kLensValues);
    }
    if (result.body == BodyFrame::kImu || base.body != BodyFrame::kImu || !isPlaced(known))
      continue;
    camera.time_offset = known.time_offset;
    copyProvenance(known, camera, std::array{CameraValue::kTimeOffset});
    ties.emplace(camera.group,
                 GroupTie{known.body_from_camera * camera.body_from_camera.inverse(), i, &known});
  }
  const auto tied = [&](const Camera& camera) { return ties.contains(camera.group); };
  if (!ties.empty() && std::ranges::all_of(result.cameras, tied)) tieToImu(ties, result);
  return result;
}

Rig withMasksAndReadouts(Rig calibration, const Rig& earlier) {
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(calibration.cameras, earlier.cameras, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i])
      inheritMasksAndReadout(earlier.cameras[*matches[i]], false, calibration.cameras[i]);
  }
  return calibration;
}

void keepMasksAndReadout(const Camera& before, Camera& camera) {
  camera.masks = masksFor(camera, before);
  camera.readout_s = before.readout_s;
  copyProvenance(before, camera, std::array{CameraValue::kReadout});
}

Rig addTo(const Rig& earlier, const Rig& later) {
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(later.cameras, earlier.cameras, false);
  Rig shared = earlier;
  std::vector<std::string> names;
  for (const std::optional<std::size_t>& match : matches) {
    if (match) names.push_back(earlier.cameras[*match].name);
  }
  if (!later.cameras.empty()) shared.keepCameras(names);
  Rig result = layOver(shared, later);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (const std::optional<std::size_t>& match = matches[i];
        match && result.cameras[i].topic.empty())
      result.cameras[i].topic = earlier.cameras[*match].topic;
  }
  std::vector<Camera> kept;
  std::ranges::copy_if(earlier.cameras, std::back_inserter(kept),
                       [&](const Camera& camera) { return !shared.findCamera(camera.name); });
  if (kept.empty()) return result;
  // Two files that do not know the IMU say nothing of the pose between their cameras.
  const bool apart = result.body == BodyFrame::kCameras && earlier.body == BodyFrame::kCameras;
  if (apart) {
    const int first_free = std::ranges::max(kept, {}, &Camera::group).group + 1;
    for (Camera& camera : result.cameras)
      camera.group = std::min<int>(camera.group + first_free, kMostCameras);
  }
  for (const Camera& camera : kept) {
    if (result.findCamera(camera.name) || result.body != earlier.body ||
        (apart && !names.empty())) {
      throw Error(
          {"--rig"},
          "the later file lacks " + camera.name + " of the earlier, and " +
              (result.findCamera(camera.name) ? "has another camera of that name"
                                              : "nothing places its cameras against that one"),
          "Give a camera the same name in both, place all against the IMU, or use one file");
    }
  }
  if (result.cameras.size() + kept.size() > kMostCameras) {
    throw Error({"--rig"}, "the files hold too many cameras",
                "Use at most " + std::to_string(kMostCameras));
  }
  // A camera that is replaced keeps its place, since other programs know cameras by their order.
  std::vector<Camera> ordered = earlier.cameras;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::optional<std::size_t>& match = matches[i];
    (match ? ordered[*match] : ordered.emplace_back()) = result.cameras[i];
  }
  result.cameras = std::move(ordered);
  result.overlaps.reset();
  return result;
}

}  // namespace boresight
