#pragma once

#include <optional>
#include <vector>

#include "estimator/keypoint.h"

// LightGlue (Lindenberger, Sarlin and Pollefeys, 2023), at its full depth. Each keypoint is a
// column.
namespace boresight {

struct LinearLayer {
  Eigen::MatrixXf weights;
  Eigen::VectorXf bias;

  [[nodiscard]] Eigen::MatrixXf operator()(const Eigen::MatrixXf& input) const {
    return (weights * input).colwise() + bias;
  }
};

/// How a message changes a keypoint's state.
struct AttentionUpdate {
  LinearLayer merge;  ///< Merges the attention heads.
  LinearLayer hidden;
  Eigen::VectorXf norm_gain;
  Eigen::VectorXf norm_offset;
  LinearLayer out;
};

struct AttentionLayer {
  LinearLayer self_projection;  ///< Its rows interleave query, key and value.
  AttentionUpdate self_update;
  LinearLayer cross_key;  ///< Keys serve as queries too.
  LinearLayer cross_value;
  AttentionUpdate cross_update;
};

struct AttentionWeights {
  std::optional<LinearLayer> input;
  Eigen::MatrixXf frequencies;  ///< Maps a position to the angles of the rotary encoding.
  std::vector<AttentionLayer> layers;
  LinearLayer similarity;
  LinearLayer matchability;

  [[nodiscard]] Eigen::Index embeddingSize() const {
    return (input ? *input : similarity).weights.cols();
  }
};

class AttentionMatcher final : public MatchingNetwork {
 public:
  explicit AttentionMatcher(AttentionWeights weights) : weights_(std::move(weights)) {}

  [[nodiscard]] std::vector<KeypointMatch> match(const View& first,
                                                 const View& second) const override;
  [[nodiscard]] Eigen::Index embeddingSize() const { return weights_.embeddingSize(); }

 private:
  AttentionWeights weights_;
};

}  // namespace boresight
