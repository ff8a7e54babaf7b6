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

  /// The local maxima of the score within `area`, after 5 x 5 non-maximum suppression.
  [[nodiscard]] std::vector<ScoredPixel> peaks(const Box& area, float min_score) const;
  /// The descriptor at `pixel`, bilinearly interpolated and normalised.
  [[nodiscard]] std::vector<float> describeAt(const Eigen::Vector2f& pixel) const;
  /// The value for Keypoint::scale. XFeat's keypoints are repeatable only to a few pixels.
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
