#pragma once

#include <filesystem>
#include <memory>

#include "estimator/keypoint.h"

namespace boresight {

inline constexpr const char* kKeypointLayouts =
    "an ONNX network with one input, 1x1xHxW or 1x3xHxW, whose outputs are either keypoint logits "
    "1x65x(H/8)x(W/8) and descriptors 1xDx(H/8)x(W/8), as of SuperPoint and XFeat, or scores "
    "1x1xHxW and descriptors 1xDxHxW, as of ALIKE";

/// A network of one of those layouts, run by OpenCV's dnn module on the calling thread.
class DnnKeypoints final : public KeypointNetwork {
 public:
  /// Runs it once, and throws an Error if it is not such a network.
  explicit DnnKeypoints(const std::filesystem::path& file);
  DnnKeypoints(const DnnKeypoints&) = delete;
  DnnKeypoints& operator=(const DnnKeypoints&) = delete;
  ~DnnKeypoints() override;

  [[nodiscard]] std::vector<Keypoint> find(const Image& image, std::size_t most,
                                           float min_score) const override;
  [[nodiscard]] int embeddingSize() const { return embedding_size_; }

 private:
  class Nets;
  std::unique_ptr<Nets> nets_;
  int embedding_size_ = 0;
};

}  // namespace boresight
