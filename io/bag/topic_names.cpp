#include "io/bag/topic_names.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/base/names.h"
#include "core/rig/topics.h"
#include "core/text/strings.h"
#include "io/text/file_names.h"

namespace boresight {

bool topicBefore(const std::string& a, const std::string& b) {
  return std::ranges::lexicographical_compare(partsOfTopic(a), partsOfTopic(b), naturallyBefore);
}

std::vector<std::string> cameraNamesOf(std::span<const std::string> topics) {
  const auto name_of = [](const std::string& topic, bool brief) {
    std::vector<std::string> parts = partsOfTopic(topic);
    if (brief && parts.size() > 1 && parts.back().starts_with("image")) parts.pop_back();
    return parts.empty() ? "camera" : fmt::format("{}", fmt::join(parts, "_"));
  };
  std::vector<std::string> names;
  for (const std::string& topic : topics) {
    const bool shared =
        std::ranges::count(topics, name_of(topic, true),
                           [&](const std::string& other) { return name_of(other, true); }) > 1;
    names.push_back(freeName(name_of(topic, !shared), [&](const std::string& name) {
      return std::ranges::count(names, name) > 0;
    }));
  }
  return names;
}

std::optional<std::string> realSenseStreamOf(const std::string& topic) {
  const std::vector<std::string> parts = partsOfTopic(topic);
  if (parts.size() < 5 || !parts[0].starts_with("device_") || !parts[1].starts_with("sensor_"))
    return std::nullopt;
  return fmt::format("/{}", fmt::join(std::span(parts).first(3), "/"));
}

std::vector<std::string> cameraInfoTopicsOf(const std::string& images) {
  if (const std::optional<std::string> stream = realSenseStreamOf(images))
    return {*stream + "/info/camera_info"};
  const std::string base(withoutTransport(images));
  const std::size_t slash = base.rfind('/');
  return {base + "/camera_info",
          base.substr(0, slash == std::string::npos ? 0 : slash) + "/camera_info"};
}

bool isReferenceTopic(const std::string& poses) {
  const std::string name = lowercase(poses) + '/';
  return std::ranges::any_of(
      std::array{"truth", "/gt/", "/gt_", "_gt/", "mocap", "vicon", "optitrack", "vrpn", "qualisys",
                 "leica", "rtk"},
      [&](const char* word) { return name.find(word) != std::string::npos; });
}

}  // namespace boresight
