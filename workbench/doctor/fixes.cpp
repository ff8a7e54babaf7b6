#include "workbench/doctor/checks.h"

namespace boresight {

void invertCameraPoses(Rig& rig) {
  for (Camera& camera : rig.cameras) camera.body_from_camera = camera.body_from_camera.inverse();
  rig.overlaps.reset();
}

std::function<void(Rig&)> swapStreams(const Playback& playback, std::size_t first,
                                      std::size_t second) {
  const std::array topics{
      std::pair(playback.rig().cameras[first].name, playback.streamName(second)),
      std::pair(playback.rig().cameras[second].name, playback.streamName(first))};
  return [topics](Rig& rig) {
    for (const auto& [camera, topic] : topics) rig.cameras[rig.cameraNumber(camera)].topic = topic;
  };
}

void correctImu(Rig& rig, const Matrix3d& gyro, const Matrix3d& accel) {
  if (!rig.imu) return;
  const ImuCorrection before = rig.imu->correction.value_or(ImuCorrection{});
  // The biases were found in the right units and axes, or not at all.
  rig.imu->correction = {gyro * before.gyro_matrix, accel * before.accel_matrix, before.bias};
}

}  // namespace boresight
