#pragma once

#include <optional>
#include <span>
#include <vector>

#include <opencv2/core.hpp>

#include "estimator/frontend/spread.h"

namespace boresight {

/// A keypoint network's outputs for one input, told apart by their shapes.
class DenseOutput {
 public:
  /// Empty if they are of no known layout.
  [[nodiscard]] static std::optional<DenseOutput> read(std::span<const cv::Mat> outputs,
                                                       const cv::Size& input);

  /// The pixels within `area` that outscore all within two of them.
  [[nodiscard]] std::vector<ScoredPixel> peaks(const Box& area, float min_score) const;
  /// Interpolated, and of unit length.
  [[nodiscard]] std::vector<float> describeAt(const Eigen::Vector2f& pixel) const;
  /// As a Keypoint's scale. XFeat's lie some pixels from where they were in another view.
  [[nodiscard]] float coarseness() const { return reliability_.empty() ? 1.0F : 3.0F; }
  [[nodiscard]] int embeddingSize() const { return embeddings_.size[1]; }
  [[nodiscard]] bool finite() const {
    return cv::checkRange(scores_) && cv::checkRange(embeddings_);
  }

 private:
  cv::Mat1f scores_;       ///< At the input's size.
  cv::Mat1f reliability_;  ///< XFeat's, for each cell; else empty.
  cv::Mat embeddings_;     ///< 1 x D x rows x columns
};

}  // namespace boresight
