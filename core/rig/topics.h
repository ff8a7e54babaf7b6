#pragma once

#include <string>
#include <string_view>
#include <vector>

// Takes the names of topics apart by ROS's conventions.
namespace boresight {

/// Without a last component that only names the transport, such as "compressed" or "ffmpeg".
[[nodiscard]] std::string_view withoutTransport(std::string_view topic);

/// The components between its slashes, without the transport.
[[nodiscard]] std::vector<std::string> partsOfTopic(std::string_view topic);

/// Whether two topics are one, whatever their leading slash or their transport.
[[nodiscard]] bool sameTopic(std::string_view a, std::string_view b);

/// How many leading components two topics have in common.
[[nodiscard]] std::size_t sharedNamespaceDepth(std::string_view a, std::string_view b);

[[nodiscard]] bool isRectifiedTopic(std::string_view images);

}  // namespace boresight
