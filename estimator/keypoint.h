#pragma once

#include <bitset>
#include <span>
#include <vector>

#include <Eigen/Core>

#include "core/image/image.h"

// What the learned front end asks of its networks. `loadNetworks` runs them with OpenCV and Eigen;
// a program may bring its own, as for an accelerator. They are called from several threads at once.
namespace boresight {

struct Keypoint {
  Eigen::Vector2f pixel = Eigen::Vector2f::Zero();
  float scale = 1.0F;  ///< The size, in pixels, of a pixel of the image that it was found in.
  std::bitset<256> bits = {};         ///< ORB's descriptor.
  std::vector<float> embedding = {};  ///< A network's, of unit length.

  /// How far the true feature may lie from `pixel`.
  [[nodiscard]] float reachPx() const { return 2.0F + 1.5F * scale; }
};

struct KeypointMatch {
  std::size_t first = 0;
  std::size_t second = 0;
  float confidence = 0.0F;  ///< From 0 to 1.
};

class KeypointNetwork {
 public:
  virtual ~KeypointNetwork() = default;

  /// Finds up to `most` keypoints, spread over an image of any size and bit depth.
  [[nodiscard]] virtual std::vector<Keypoint> find(const Image& image, std::size_t most,
                                                   float min_score) const = 0;
};

class MatchingNetwork {
 public:
  struct View {
    std::span<const Keypoint> keypoints;
    Eigen::Vector2f image_size;
  };

  virtual ~MatchingNetwork() = default;

  /// Returns the mutual best matches.
  [[nodiscard]] virtual std::vector<KeypointMatch> match(const View& first,
                                                         const View& second) const = 0;
};

}  // namespace boresight
