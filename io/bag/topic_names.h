#pragma once

#include <span>
#include <string>
#include <vector>

// Interprets topic names by ROS's conventions.
namespace boresight {

/// Orders topics component by component, comparing numbers by value.
[[nodiscard]] bool topicBefore(const std::string& a, const std::string& b);

/// Short and distinct names for the cameras of these topics: "cam0" for "/cam0/image_raw".
[[nodiscard]] std::vector<std::string> cameraNamesOf(std::span<const std::string> topics);

/// The topic that holds the calibration of a topic of images.
[[nodiscard]] std::string cameraInfoTopicOf(const std::string& images);

/// How many leading components two topics have in common.
[[nodiscard]] std::size_t sharedNamespaceDepth(const std::string& a, const std::string& b);

[[nodiscard]] bool isRectifiedTopic(const std::string& images);
[[nodiscard]] bool isDepthTopic(const std::string& images);
/// Whether poses seem to come from a reference system, rather than from an estimator on board.
[[nodiscard]] bool isReferenceTopic(const std::string& poses);

}  // namespace boresight
