#include "core/rig/camera_modes.h"

#include <algorithm>
#include <tuple>

#include "core/rig/topics.h"

namespace boresight {
namespace {

/// A mode of unknown size fits images whose centre is near its principal point.
bool fitsImages(const CameraMode& mode, const Camera& stream) {
  constexpr double kFarthestShare = 0.15;
  if (mode.width > 0) return mode.width == stream.width && mode.height == stream.height;
  const std::vector<double>& lens = mode.lens.parameters();
  return std::abs(lens[2] - 0.5 * stream.width) < kFarthestShare * stream.width &&
         std::abs(lens[3] - 0.5 * stream.height) < kFarthestShare * stream.height;
}

}  // namespace

Camera cameraOfModes(std::string name, std::vector<CameraMode> modes) {
  Camera camera;
  camera.name = std::move(name);
  camera.lens = modes.front().lens;
  camera.width = modes.front().width;
  camera.height = modes.front().height;
  camera.body_from_camera = modes.front().device_from_camera;
  camera.modes = std::move(modes);
  return camera;
}

const CameraMode* presentMode(const Camera& camera) {
  const auto found = std::ranges::find_if(camera.modes, [&](const CameraMode& mode) {
    return camera.lens && mode.lens.parameters() == camera.lens->parameters();
  });
  return found == camera.modes.end() ? nullptr : &*found;
}

bool chooseMode(const Camera& stream, Camera& camera) {
  const CameraMode* present = presentMode(camera);
  if (present == nullptr) return false;
  const bool rectified = isRectifiedTopic(stream.topic.empty() ? stream.name : stream.topic);
  const CameraMode& best = *std::ranges::max_element(camera.modes, {}, [&](const CameraMode& mode) {
    return std::tuple(fitsImages(mode, stream), mode.rectified == rectified, &mode == present);
  });
  const bool same_size = camera.imageBox() == stream.imageBox();
  const bool same_lens = best.lens.parameters() == present->lens.parameters();
  if (!fitsImages(best, stream) || (same_size && same_lens)) return false;
  if (!same_lens)
    camera.body_from_camera =
        camera.body_from_camera * present->device_from_camera.inverse() * best.device_from_camera;
  if (!same_size) camera.masks.clear();
  // A saved rig has only this lens, and must not be bound to the raw images with it.
  if (best.rectified && !stream.topic.empty()) camera.topic = stream.topic;
  camera.lens = best.lens;
  camera.width = stream.width;
  camera.height = stream.height;
  return true;
}

void bindToTopic(Camera& camera, std::string topic) {
  camera.topic = std::move(topic);
  chooseMode(Camera(camera), camera);
}

bool hasRawLensFor(const Camera& camera, const std::string& stream) {
  // A lens that was calibrated on rectified images takes up a little distortion of its own.
  constexpr double kMostLeftoverShare = 0.02;
  if (!camera.lens || !isRectifiedTopic(stream)) return false;
  const std::vector<double>& lens = camera.lens->parameters();
  const double offset_px = 0.4 * camera.width;
  const bool meant = isRectifiedTopic(camera.topic) || isRectifiedTopic(camera.name);
  const std::optional<Vector2d> pixel = camera.lens->project({offset_px / lens[0], 0.0, 1.0});
  return !pixel || std::abs(pixel->x() - lens[2] - offset_px) >
                       (meant ? kMostLeftoverShare * offset_px : 1.0);
}

}  // namespace boresight
