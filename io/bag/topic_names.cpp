#include "io/bag/topic_names.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/base/names.h"
#include "core/text/strings.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

/// Splits a topic at its slashes, dropping a last component that only names the transport.
std::vector<std::string> partsOfTopic(const std::string& topic) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start < topic.size();) {
    const std::size_t end = std::min(topic.find('/', start), topic.size());
    if (end > start) parts.push_back(topic.substr(start, end - start));
    start = end + 1;
  }
  if (parts.size() > 1 && parts.back().starts_with("compressed")) parts.pop_back();
  return parts;
}

}  // namespace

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

std::string cameraInfoTopicOf(const std::string& images) {
  std::vector<std::string> parts = partsOfTopic(images);
  if (!parts.empty()) parts.pop_back();
  parts.emplace_back("camera_info");
  return fmt::format("/{}", fmt::join(parts, "/"));
}

std::size_t sharedNamespaceDepth(const std::string& a, const std::string& b) {
  const std::vector<std::string> parts = partsOfTopic(a);
  const std::vector<std::string> others = partsOfTopic(b);
  return std::ranges::mismatch(parts, others).in1 - parts.begin();
}

bool isRectifiedTopic(const std::string& images) {
  const std::vector<std::string> parts = partsOfTopic(images);
  const std::string words = parts.empty() ? "" : '_' + parts.back() + '_';
  return words.find("_rect_") != std::string::npos ||
         words.find("_rectified_") != std::string::npos;
}

bool isDepthTopic(const std::string& images) {
  const std::vector<std::string> parts = partsOfTopic(lowercase(images));
  // An OAK's driver calls its depth "stereo", with no left or right below that.
  if (parts.size() > 1 && parts[parts.size() - 2] == "stereo" && parts.back().starts_with("image"))
    return true;
  return std::ranges::any_of(parts, [](const std::string& part) {
    const bool depth =
        part == "depth" || (part.starts_with("depth_") && !part.starts_with("depth_cam"));
    return depth || part.starts_with("aligned_depth") || part.starts_with("disparity") ||
           part.starts_with("confidence");
  });
}

bool isReferenceTopic(const std::string& poses) {
  const std::string name = lowercase(poses) + '/';
  return std::ranges::any_of(
      std::array{"truth", "/gt/", "/gt_", "_gt/", "mocap", "vicon", "optitrack", "vrpn", "qualisys",
                 "leica", "rtk"},
      [&](const char* word) { return name.find(word) != std::string::npos; });
}

}  // namespace boresight
