#include "core/rig/topics.h"

#include <algorithm>
#include <array>

namespace boresight {

std::string_view withoutTransport(std::string_view topic) {
  constexpr std::array<std::string_view, 5> kVideo{"ffmpeg", "foxglove", "h264", "h265", "hevc"};
  const std::size_t slash = topic.rfind('/');
  if (slash == std::string_view::npos || slash == 0) return topic;
  const std::string_view last = topic.substr(slash + 1);
  const bool transport = last.starts_with("compressed") || std::ranges::count(kVideo, last) > 0;
  return transport ? topic.substr(0, slash) : topic;
}

std::vector<std::string> partsOfTopic(std::string_view topic) {
  topic = withoutTransport(topic);
  std::vector<std::string> parts;
  for (std::size_t start = 0; start < topic.size();) {
    const std::size_t end = std::min(topic.find('/', start), topic.size());
    if (end > start) parts.emplace_back(topic.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

bool sameTopic(std::string_view a, std::string_view b) {
  const std::vector<std::string> parts = partsOfTopic(a);
  return !parts.empty() && parts == partsOfTopic(b);
}

std::size_t sharedNamespaceDepth(std::string_view a, std::string_view b) {
  const std::vector<std::string> parts = partsOfTopic(a);
  const std::vector<std::string> others = partsOfTopic(b);
  return std::ranges::mismatch(parts, others).in1 - parts.begin();
}

bool isRectifiedTopic(std::string_view images) {
  // The word stands in the last component, or in the one before a plain "image".
  std::vector<std::string> parts = partsOfTopic(images);
  if (parts.size() > 1 && parts.back() == "image") parts.pop_back();
  const std::string words = parts.empty() ? "" : '_' + parts.back() + '_';
  return words.find("_rect_") != std::string::npos ||
         words.find("_undistorted_") != std::string::npos ||
         words.find("_rectified_") != std::string::npos;
}

}  // namespace boresight
