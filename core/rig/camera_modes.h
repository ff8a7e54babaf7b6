#pragma once

#include "core/rig/rig.h"

namespace boresight {

/// A camera in the first of these modes, placed in its device's frame.
[[nodiscard]] Camera cameraOfModes(std::string name, std::vector<CameraMode> modes);

/// The mode whose lens the camera has. Null if it has no modes, or its lens has been changed since.
[[nodiscard]] const CameraMode* presentMode(const Camera& camera);

/// Gives the camera the lens, the size and the pose of the mode that suits the images of `stream`:
/// one of their size, and rectified if they are named so. Returns whether the camera has changed.
bool chooseMode(const Camera& stream, Camera& camera);

/// Gives the camera that topic, and the mode that suits it.
void bindToTopic(Camera& camera, std::string topic);

/// Whether the stream is rectified by its name, though the lens distorts as a raw camera's does.
[[nodiscard]] bool hasRawLensFor(const Camera& camera, const std::string& stream);

}  // namespace boresight
