#include "estimator/learned/attention.h"

#include <unsupported/Eigen/SpecialFunctions>

#include "estimator/frontend/sinkhorn.h"

namespace boresight {
namespace {

using Eigen::MatrixXf;

/// Smaller exponents are negligible, and would make the products denormal and slow.
constexpr float kLeastExponent = -40.0F;

/// The states of one image's keypoints, and their rotary position encoding.
struct EncodedKeypoints {
  MatrixXf states;
  Eigen::ArrayXXf cosines;
  Eigen::ArrayXXf sines;
};

EncodedKeypoints encode(const MatchingNetwork::View& view, const AttentionWeights& weights) {
  MatrixXf embeddings(weights.embeddingSize(), view.keypoints.size());
  Eigen::Matrix2Xf positions(2, view.keypoints.size());
  for (Eigen::Index i = 0; i < positions.cols(); ++i) {
    const Keypoint& keypoint = view.keypoints[i];
    embeddings.col(i) =
        Eigen::Map<const Eigen::VectorXf>(keypoint.embedding.data(), embeddings.rows());
    positions.col(i) = (2.0F * keypoint.pixel - view.image_size) / view.image_size.maxCoeff();
  }
  const Eigen::ArrayXXf angles = weights.frequencies * positions;
  return {weights.input ? (*weights.input)(embeddings) : embeddings, angles.cos(), angles.sin()};
}

/// Applies the rotary encoding to each pair of rows, so that attention depends only on relative
/// positions.
MatrixXf rotaryEncoded(MatrixXf vectors, const EncodedKeypoints& image) {
  for (Eigen::Index column = 0; column < vectors.cols(); ++column) {
    for (Eigen::Index pair = 0; 2 * pair < vectors.rows(); ++pair) {
      const float cosine = image.cosines(pair % image.cosines.rows(), column);
      const float sine = image.sines(pair % image.sines.rows(), column);
      const Eigen::Vector2f before = vectors.block<2, 1>(2 * pair, column);
      vectors.block<2, 1>(2 * pair, column) << cosine * before.x() - sine * before.y(),
          sine * before.x() + cosine * before.y();
    }
  }
  return vectors;
}

MatrixXf columnSoftmax(MatrixXf scores) {
  for (auto column : scores.colwise()) {
    column = (column.array() - column.maxCoeff()).max(kLeastExponent).exp();
    column /= column.sum();
  }
  return scores;
}

MatrixXf attend(const MatrixXf& queries, const MatrixXf& keys, const MatrixXf& values,
                Eigen::Index head_size) {
  MatrixXf messages(queries.rows(), queries.cols());
  const float sharpness = 1.0F / std::sqrt(static_cast<float>(head_size));
  for (Eigen::Index row = 0; row < queries.rows(); row += head_size) {
    messages.middleRows(row, head_size).noalias() =
        values.middleRows(row, head_size) *
        columnSoftmax(sharpness * keys.middleRows(row, head_size).transpose() *
                      queries.middleRows(row, head_size));
  }
  return messages;
}

void absorbMessages(const AttentionUpdate& update, const MatrixXf& messages, MatrixXf& states) {
  constexpr float kNormEpsilon = 1e-5F;
  MatrixXf both(2 * states.rows(), states.cols());
  both << states, update.merge(messages);
  MatrixXf hidden = update.hidden(both);
  for (auto column : hidden.colwise()) {
    Eigen::ArrayXf normed = column.array() - column.mean();
    normed = normed / std::sqrt(normed.square().mean() + kNormEpsilon) * update.norm_gain.array() +
             update.norm_offset.array();
    column = 0.5F * normed * (1.0F + (normed / std::numbers::sqrt2_v<float>).erf());  // GELU
  }
  states += update.out(hidden);
}

void attendWithin(const AttentionLayer& layer, EncodedKeypoints& image) {
  const MatrixXf all = layer.self_projection(image.states);
  const auto part = [&](Eigen::Index first) -> MatrixXf {
    return all(Eigen::seqN(first, image.states.rows(), 3), Eigen::all);
  };
  absorbMessages(layer.self_update,
                 attend(rotaryEncoded(part(0), image), rotaryEncoded(part(1), image), part(2),
                        2 * image.cosines.rows()),
                 image.states);
}

void attendAcross(const AttentionLayer& layer, EncodedKeypoints& first, EncodedKeypoints& second) {
  const Eigen::Index head_size = 2 * first.cosines.rows();
  const MatrixXf first_keys = layer.cross_key(first.states);
  const MatrixXf second_keys = layer.cross_key(second.states);
  const MatrixXf to_first =
      attend(first_keys, second_keys, layer.cross_value(second.states), head_size);
  const MatrixXf to_second =
      attend(second_keys, first_keys, layer.cross_value(first.states), head_size);
  absorbMessages(layer.cross_update, to_first, first.states);
  absorbMessages(layer.cross_update, to_second, second.states);
}

}  // namespace

std::vector<KeypointMatch> AttentionMatcher::match(const View& first, const View& second) const {
  if (first.keypoints.empty() || second.keypoints.empty()) return {};
  EncodedKeypoints a = encode(first, weights_);
  EncodedKeypoints b = encode(second, weights_);
  for (const AttentionLayer& layer : weights_.layers) {
    attendWithin(layer, a);
    attendWithin(layer, b);
    attendAcross(layer, a, b);
  }
  // The network was trained with this assignment, in which matchability is the dustbin.
  const MatrixXf similarity = weights_.similarity(a.states).transpose() *
                              weights_.similarity(b.states) /
                              std::sqrt(static_cast<float>(a.states.rows()));
  const auto matchable = [&](const EncodedKeypoints& image) -> Eigen::VectorXf {
    return weights_.matchability(image.states).transpose().array().logistic();
  };
  const MatrixXf agreement =
      columnSoftmax(similarity).cwiseProduct(columnSoftmax(similarity.transpose()).transpose());
  return mutualBest(MatrixXf(matchable(a).asDiagonal() * agreement * matchable(b).asDiagonal()));
}

}  // namespace boresight
