#include "io/exchange/oak.h"

#include <map>

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/rig_fields.h"
#include "io/exchange/left_out.h"
#include "io/exchange/opencv_lens.h"

namespace boresight {
namespace {

struct OakLink {
  int socket = 0;
  Pose socket_from_own;
};

std::optional<OakLink> readOakLink(const YamlValue& extrinsics) {
  const int socket = extrinsics.at("toCameraSocket").integer(-1, kMostCameras - 1);
  const YamlValue rotation = extrinsics.at("rotationMatrix");
  // One that was never calibrated is empty or all zeros.
  if (socket < 0 || rotation.items().empty() || readMatrix3(rotation).isZero(0.0))
    return std::nullopt;
  const YamlValue cm = extrinsics.at("translation");
  return OakLink{socket,
                 {readRotation(rotation),
                  0.01 * Vector3d(cm.at("x").number(), cm.at("y").number(), cm.at("z").number())}};
}

Camera readOakCamera(const YamlValue& map, int socket, Findings& notices) {
  constexpr std::array kNames{"rgb", "left", "right"};
  Camera camera;
  camera.name = socket < std::ssize(kNames) ? kNames.at(socket) : fmt::format("socket{}", socket);
  camera.width = map.at("width").integer(16, kLargestImageSide);
  camera.height = map.at("height").integer(16, kLargestImageSide);
  const YamlValue matrix = map.at("intrinsicMatrix");
  std::vector<double> distortion = map.at("distortionCoeff").numbers();
  const int type = map.find("cameraType") ? map.at("cameraType").integer(0, 3) : 0;
  if (type > 1)
    map.at("cameraType")
        .fail(camera.name + " is neither a perspective nor a fisheye camera",
              "Calibrate it as one of those");
  if (type == 1) distortion.resize(4, 0.0);
  camera.lens = type == 1
                    ? fisheyeLens(readMatrix3(matrix), distortion, matrix.place())
                    : pinholeLens(readMatrix3(matrix), distortion, camera, matrix.place(), notices);
  return camera;
}

}  // namespace

Rig readOak(const YamlValue& root, Findings& notices) {
  const YamlValue list = root.at("cameraData");
  std::map<int, Camera> cameras;
  std::map<int, std::optional<OakLink>> links;
  for (const YamlValue& entry : list.items()) {
    const std::vector<YamlValue> pair = entry.items();
    if (pair.size() != 2)
      entry.fail("an entry of cameraData is not a socket and a camera",
                 "Save the file again with DepthAI");
    const int socket = pair[0].integer(0, kMostCameras - 1);
    if (!cameras.emplace(socket, readOakCamera(pair[1], socket, notices)).second)
      entry.fail(fmt::format("socket {} is given twice", socket), "Remove one of them");
    links[socket] = readOakLink(pair[1].at("extrinsics"));
  }
  if (cameras.empty())
    list.fail("the device has no calibrated camera", "Calibrate it, and save the file again");

  // Each chain of links ends at a camera, whose frame is that of its group.
  std::vector<int> ends;
  for (auto& [socket, camera] : cameras) {
    int at = socket;
    for (std::size_t steps = 0; links[at] && cameras.contains(links[at]->socket); ++steps) {
      if (steps == cameras.size())
        list.fail("the cameras' links run in a circle",
                  "End the chain with a toCameraSocket of -1");
      camera.body_from_camera = links[at]->socket_from_own * camera.body_from_camera;
      at = links[at]->socket;
    }
    if (std::ranges::count(ends, at) == 0) ends.push_back(at);
    camera.group = static_cast<int>(std::ranges::find(ends, at) - ends.begin());
  }
  Rig rig;
  rig.states_modality = false;
  const std::optional<OakLink> imu =
      root.find("imuExtrinsics") ? readOakLink(root.at("imuExtrinsics")) : std::nullopt;
  rig.body = imu && cameras.contains(imu->socket) && ends.size() == 1 ? BodyFrame::kImu
                                                                      : BodyFrame::kCameras;
  if (imu && rig.body != BodyFrame::kImu)
    notices.push_back(
        inputNote("cameras_only", root.at("imuExtrinsics").place(),
                  "the IMU's pose is left out, since not all cameras are linked to it"));
  noteLeftOut(root, {{"stereoRectificationData", "the device's rectification"}}, notices);
  const Pose imu_from_end =
      rig.body == BodyFrame::kImu
          ? (cameras[imu.value().socket].body_from_camera * imu->socket_from_own).inverse()
          : Pose{};
  for (auto& [socket, camera] : cameras) {
    camera.body_from_camera = imu_from_end * camera.body_from_camera;
    rig.cameras.push_back(std::move(camera));
  }
  std::ranges::stable_partition(rig.cameras, [](const Camera& camera) {
    return camera.name == "left" || camera.name == "right";
  });
  return rig;
}

}  // namespace boresight
