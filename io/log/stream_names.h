#pragma once

#include <optional>
#include <string>

#include "core/rig/rig.h"
#include "io/report/finding.h"

// What the name of a topic, a folder or a video says about its images.
namespace boresight {

[[nodiscard]] bool isDepthName(const std::string& name);
[[nodiscard]] Finding depthNotice(const Place& stream);

/// By the last word of the name that says so, such as "lwir" or "color".
[[nodiscard]] std::optional<Modality> modalityByName(const std::string& name);

}  // namespace boresight
