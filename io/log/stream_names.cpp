#include "io/log/stream_names.h"

#include <sstream>

#include "core/rig/topics.h"
#include "core/text/strings.h"

namespace boresight {

bool isDepthName(const std::string& name) {
  const std::vector<std::string> parts = partsOfTopic(lowercase(name));
  // An OAK's driver calls its depth "stereo", with no left or right below that.
  if (parts.size() > 1 && parts[parts.size() - 2] == "stereo" && parts.back().starts_with("image"))
    return true;
  return std::ranges::any_of(parts, [](const std::string& part) {
    const bool depth = part == "depth" || (part.starts_with("image") && part.ends_with("_depth")) ||
                       (part.starts_with("depth_") && !part.starts_with("depth_cam"));
    return depth || part.starts_with("aligned_depth") || part.starts_with("disparity") ||
           part.starts_with("confidence");
  });
}

Finding depthNotice(const Place& stream) {
  return inputWarning("depth_stream", stream, "by its name it holds depth maps, and is left out");
}

// "ir", "infrared" and "flir" are left to the pictures, since cameras of both kinds go by them.
std::optional<Modality> modalityByName(const std::string& name) {
  constexpr std::array kThermal{"thermal", "lwir", "mwir", "tir", "boson", "lepton", "radiometric"};
  constexpr std::array kVisual{"color", "colour", "rgb", "visual", "visible", "infra", "eo"};
  std::string letters = lowercase(name);
  std::ranges::replace_if(letters, [](char c) { return c < 'a' || c > 'z'; }, ' ');
  std::istringstream words(letters);
  std::optional<Modality> modality;
  for (std::string word, before; words >> word; before = word) {
    if (std::ranges::count(kThermal, word) > 0) modality = Modality::kThermal;
    // ROS calls any processed image "image_color" or "image_rect_color".
    if (std::ranges::count(kVisual, word) > 0 && before != "image" && before != "rect")
      modality = Modality::kVisual;
  }
  return modality;
}

}  // namespace boresight
