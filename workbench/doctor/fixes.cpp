#include "workbench/doctor/checks.h"

namespace boresight {

void invertCameraPoses(Rig& rig) {
  for (Camera& camera : rig.cameras) camera.body_from_camera = camera.body_from_camera.inverse();
  rig.overlaps.reset();
}

std::function<void(Rig&)> swapStreams(const Playback& playback, std::size_t first,
                                      std::size_t second) {
  const std::array topics{
      std::pair(playback.rig().cameras[first].name, playback.stream(second).name),
      std::pair(playback.rig().cameras[second].name, playback.stream(first).name)};
  return [topics](Rig& rig) {
    for (const auto& [camera, topic] : topics) rig.cameras[rig.cameraNumber(camera)].topic = topic;
  };
}

}  // namespace boresight
