#include "io/bag/bag_rig.h"

#include <fmt/core.h>

#include "core/rig/sources.h"
#include "core/rig/topics.h"
#include "io/bag/topic_names.h"
#include "io/log/image_series.h"

namespace boresight {
namespace {

using Placed = FrameTree::Placed;

/// Whether its last part is one of those that ROS gives the forms of one camera's images.
bool isImageForm(const std::string& topic) {
  const std::vector<std::string> parts = partsOfTopic(topic);
  return !parts.empty() && parts.back().starts_with("image");
}

bool shareNamespace(const std::string& a, const std::string& b) {
  const std::size_t depth = partsOfTopic(a).size();
  return depth == partsOfTopic(b).size() && sharedNamespaceDepth(a, b) + 1 >= depth;
}

/// The topic with the CameraInfo of these images, or null. The one in a namespace is that of
/// "image_raw", and not of a "thermal_image" beside it.
const ScannedTopic* infoTopicOf(const ScannedTopics& topics, const std::string& images,
                                const LogIndex& index) {
  std::vector<std::string> candidates = cameraInfoTopicsOf(images);
  if (!isImageForm(images) && !isRectifiedTopic(images) &&
      std::ranges::any_of(index.cameras, [&](const CameraStream& other) {
        return isImageForm(other.name) && shareNamespace(other.name, images);
      }))
    candidates.resize(1);
  for (const std::string& wanted : candidates) {
    for (const auto& [name, topic] : topics) {
      if (topic.info && topic.info->matrix(0, 0) != 0.0 && sameTopic(name, wanted)) return &topic;
    }
  }
  return nullptr;
}

std::optional<CameraInfo> infoOfImages(const ScannedTopics& topics, const std::string& images,
                                       const LogIndex& index) {
  const ScannedTopic* topic = infoTopicOf(topics, images, index);
  if (topic == nullptr || !topic->info) return std::nullopt;
  CameraInfo info = isRectifiedTopic(images) ? topic->info->rectified() : *topic->info;
  info.place = placeOfStream(index, topic->topic.name);
  return info;
}

/// Rectified images keep the raw camera's frame in their headers, though they are turned against
/// it.
Pose frameFromImages(const ScannedTopics& topics, const std::string& images,
                     const LogIndex& index) {
  const ScannedTopic* topic = infoTopicOf(topics, images, index);
  if (topic == nullptr || !topic->info || !isRectifiedTopic(images)) return {};
  const std::optional<CameraMode> mode = topic->info->rectifiedMode();
  return mode ? mode->device_from_camera : Pose{};
}

/// The last of the words "left" and "right" in a name, since a device may have one in its own too.
std::string_view sideIn(const std::string& name) {
  // A word that is not there is found at -1, which makes zero here.
  const std::size_t left = name.rfind("left") + 1;
  const std::size_t right = name.rfind("right") + 1;
  if (left == right) return {};
  return left > right ? "left" : "right";
}

/// The second camera of a pair may name the first one's frame, as ROS asks it to.
bool mayBePartnersFrame(const std::string& frame, const std::string& topic,
                        const std::optional<CameraInfo>& info) {
  if (!sideIn(frame).empty() && !sideIn(topic).empty()) return sideIn(frame) != sideIn(topic);
  std::vector<std::string> parts = partsOfTopic(topic);
  if (parts.size() > 1 && isImageForm(topic)) parts.pop_back();
  return info && info->hasBaseline() && !parts.empty() &&
         frame.find(parts.back()) == std::string::npos;
}

/// Returns the CameraInfo of each camera that has a usable one.
std::vector<std::optional<CameraInfo>> addCamerasOfBag(const ScannedTopics& scanned,
                                                       LogIndex& index) {
  std::vector<std::string> topics;
  std::ranges::transform(index.cameras, std::back_inserter(topics), &CameraStream::name);
  const std::vector<std::string> names = cameraNamesOf(topics);
  std::vector<std::optional<CameraInfo>> infos;
  for (std::size_t i = 0; i < names.size(); ++i) {
    Camera& camera = index.rig.cameras.emplace_back(uncalibratedCamera(index.cameras[i]));
    camera.name = names[i];
    camera.topic = topics[i];
    std::optional<CameraInfo>& info = infos.emplace_back(infoOfImages(scanned, topics[i], index));
    try {
      if (info) camera.lens = lensForImages(info->camera(index.notices), camera, info->place);
    } catch (const Error& error) {
      index.notices.push_back(
          inputWarning("bad_calibration", {}, fmt::format("{} It is not used", error.what())));
      info.reset();
    }
  }
  return infos;
}

/// The frame of a camera, if it can be trusted to be its own optical one. An image should name
/// that, but some drivers name the camera's link, which has x forward.
std::string opticalFrameOf(const std::string& stated, const Camera& camera, const FrameTree& frames,
                           LogIndex& index) {
  if (stated.find("optical") != std::string::npos || !frames.place(stated)) return stated;
  if (const std::optional<std::string> child = frames.opticalChildOf(stated)) return *child;
  if (!stated.ends_with("link")) return stated;
  index.notices.push_back(inputWarning(
      "no_optical_frame", placeOfStream(index, camera.topic),
      "its frame " + excerpt(stated) +
          " is no optical frame by its name, so the static transforms do not place it"));
  return {};
}

/// Each group's frame in the tree, by the camera that stands at the group's origin.
std::map<int, Placed> placeGroups(const ScannedTopics& topics,
                                  std::span<const std::optional<CameraInfo>> infos,
                                  const FrameTree& frames, LogIndex& index) {
  std::map<int, Placed> groups;
  std::map<std::string, std::string> topics_by_frame;
  for (std::size_t i = 0; i < infos.size(); ++i) {
    const Camera& camera = index.rig.cameras[i];
    if (groups.contains(camera.group) || !camera.body_from_camera.translation.isZero(0.0)) continue;
    const std::optional<CameraInfo>& info = infos[i];
    const std::string& own = topics.at(camera.topic).frame;
    const std::string frame =
        opticalFrameOf(own.empty() && info ? info->frame : own, camera, frames, index);
    const std::optional<Placed> placed = frames.place(frame);
    // Two cameras that name one frame cannot both be there, unless they are one camera's topics.
    const std::string& first = topics_by_frame.try_emplace(frame, camera.topic).first->second;
    if (!placed) continue;
    const bool one_camera =
        sameTopic(first, camera.topic) ||
        (isImageForm(first) && isImageForm(camera.topic) && shareNamespace(first, camera.topic));
    if (one_camera && !mayBePartnersFrame(frame, camera.topic, info)) {
      groups[camera.group] = {placed->root, placed->root_from_frame *
                                                frameFromImages(topics, camera.topic, index) *
                                                camera.body_from_camera.inverse()};
    } else {
      index.notices.push_back(
          inputWarning("no_optical_frame", placeOfStream(index, camera.topic),
                       "its frame " + excerpt(frame) +
                           " may be another camera's, so the static transforms do not place it"));
    }
  }
  return groups;
}

/// Makes one group of those that are in one tree. Returns the root, if that tree holds all cameras.
std::optional<std::string> mergeGroups(const std::map<int, Placed>& groups, Rig& rig) {
  std::vector<std::string> keys;
  for (Camera& camera : rig.cameras) {
    std::string key = std::to_string(camera.group);
    if (const auto placed = groups.find(camera.group); placed != groups.end()) {
      camera.body_from_camera = placed->second.root_from_frame * camera.body_from_camera;
      key = '/' + placed->second.root;
    }
    if (std::ranges::count(keys, key) == 0) keys.push_back(key);
    camera.group = static_cast<int>(std::ranges::find(keys, key) - keys.begin());
  }
  return keys.size() == 1 && keys[0].starts_with('/') ? std::optional(keys[0].substr(1))
                                                      : std::nullopt;
}

/// The pose of the stream of that kind that is used, if it is in that tree. The others of its kind
/// are marked, unless they are at the same place.
std::optional<Pose> placeSensor(StreamKind kind, const std::string& root,
                                const ScannedTopics& topics, const FrameTree& frames,
                                LogIndex& index) {
  const auto pose_of = [&](const Stream& stream) -> std::optional<Pose> {
    const std::optional<Placed> placed = frames.place(topics.at(stream.name).frame);
    return placed && placed->root == root ? std::optional(placed->root_from_frame) : std::nullopt;
  };
  const Stream* used = index.find(kind);
  std::optional<Pose> pose = used != nullptr ? pose_of(*used) : std::nullopt;
  for (Stream& stream : index.streams) {
    if (!pose || stream.kind != kind) continue;
    const std::optional<Pose> own = pose_of(stream);
    stream.unplaced = !own || !own->matrix().isApprox(pose->matrix(), 1e-6);
  }
  return pose;
}

void placeByTransforms(const ScannedTopics& topics,
                       std::span<const std::optional<CameraInfo>> infos, const FrameTree& frames,
                       LogIndex& index) {
  Rig& rig = index.rig;
  const std::map<int, Placed> groups = placeGroups(topics, infos, frames, index);
  if (groups.empty()) return;
  std::vector<std::string> unplaced;
  for (const Camera& camera : rig.cameras) {
    if (!groups.contains(camera.group)) unplaced.push_back(printable(camera.topic));
  }
  if (!unplaced.empty() && index.find(StreamKind::kImu) != nullptr)
    index.notices.push_back(inputNote(
        "static_transforms", {index.name},
        fmt::format(
            "its static transforms do not place {}, so no camera is placed against the IMU. "
            "If that is no camera, copy the other topics into a bag of their own",
            joinWithAnd(unplaced))));
  const std::optional<std::string> root = mergeGroups(groups, rig);
  const std::optional<Pose> root_from_imu =
      root ? placeSensor(StreamKind::kImu, *root, topics, frames, index) : std::nullopt;
  const Pose body_from_root =
      root_from_imu.value_or(rig.cameras.front().body_from_camera).inverse();
  for (Camera& camera : rig.cameras) {
    if (camera.group == 0) camera.body_from_camera = body_from_root * camera.body_from_camera;
  }
  if (root && root_from_imu) {
    rig.body = BodyFrame::kImu;
    for (Camera& camera : rig.cameras) {
      for (const CameraValue value : kPoseValues)
        camera.provenance[value] = {ValueSource::kImported};
    }
    // ROS measures a range along x, and the rig along z.
    if (const std::optional<Pose> range =
            placeSensor(StreamKind::kRange, *root, topics, frames, index))
      rig.body_from_range_finder = body_from_root * *range * linkFromOptical();
  }
  if (root_from_imu || groups.size() > 1)
    index.notices.push_back(inputNote(
        "static_transforms", {index.name},
        fmt::format("its static transforms place the cameras against {}. They are often from a "
                    "drawing, and not calibrated",
                    root_from_imu ? printable(index.find(StreamKind::kImu)->name) : "each other")));
}

}  // namespace

Facing facingInTree(const FrameTree& frames, const std::string& frame) {
  const std::optional<Placed> base = frames.place("base_link");
  const std::optional<Placed> own = frames.place(frame);
  if (!base || !own || base->root != own->root) return Facing::kUnknown;
  return facingOfAxis(
      -((base->root_from_frame.inverse() * own->root_from_frame).rotation * Vector3d::UnitX()).z());
}

void addRigOfBag(const ScannedTopics& topics, const FrameTree& frames, LogIndex& index) {
  index.rig.body = BodyFrame::kCameras;
  index.rig.states_modality = false;
  const std::vector<std::optional<CameraInfo>> infos = addCamerasOfBag(topics, index);
  const bool any_info = std::ranges::any_of(infos, &std::optional<CameraInfo>::has_value);
  const bool any_frame = std::ranges::any_of(index.cameras, [&](const CameraStream& camera) {
    return frames.place(topics.at(camera.name).frame).has_value();
  });
  if (any_info || any_frame) placeStereoPairs(infos, index.rig, index.notices);
  placeByTransforms(topics, infos, frames, index);
  markImported(index.rig);
}

}  // namespace boresight
