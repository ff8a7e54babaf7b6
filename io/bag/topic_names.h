#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

// Interprets topic names by ROS's conventions.
namespace boresight {

/// Orders topics component by component, comparing numbers by value.
[[nodiscard]] bool topicBefore(const std::string& a, const std::string& b);

/// Short and distinct names for the cameras of these topics: "cam0" for "/cam0/image_raw".
[[nodiscard]] std::vector<std::string> cameraNamesOf(std::span<const std::string> topics);

/// In a bag of the RealSense Viewer, all of a stream's topics lie under one such as
/// "/device_0/sensor_0/Infrared_1". Empty for the topics of other bags.
[[nodiscard]] std::optional<std::string> realSenseStreamOf(const std::string& topic);

/// The topics that may hold the calibration of a topic of images, the nearest first.
[[nodiscard]] std::vector<std::string> cameraInfoTopicsOf(const std::string& images);

/// Whether poses seem to come from a reference system, rather than from an estimator on board.
[[nodiscard]] bool isReferenceTopic(const std::string& poses);

}  // namespace boresight
