#pragma once

#include <string>

namespace boresight::test {

enum class ToyLayout : std::uint8_t { kCells, kPixels, kUnknown };

/// The bytes of an ONNX network whose keypoints are bright dots, and whose descriptors are the grey
/// values around them. A side of zero is left open.
[[nodiscard]] std::string toyNetwork(ToyLayout layout, int width, int height);

}  // namespace boresight::test
