#pragma once

#include <functional>

#include "core/baro/network.h"

namespace boresight {

/// A network over a batch of sequences, and its gradient through time. Step t of sequence b is
/// column t * sequences + b. It is trained in float; double serves to check it.
template <typename Scalar>
class NetworkPass {
 public:
  using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

  NetworkPass(const NetworkShape& shape, Eigen::Index sequences)
      : shape_(shape), sequences_(sequences), layers_(shape.layers) {}

  /// Returns the two heads.
  [[nodiscard]] Matrix forward(const Vector& weights, const Matrix& inputs);
  /// For the last `forward`: a loss's gradient by the weights, from that by the heads.
  [[nodiscard]] Vector backward(const Vector& weights, const Matrix& by_heads);

 private:
  struct Layer {
    Matrix output;
    Matrix gates;  ///< Reset, update and candidate.
    Matrix kept;   ///< The state's part of each, before the reset.
  };

  void recur(const Vector& weights, int number);
  /// Returns the gradient by the layer's products with its input.
  [[nodiscard]] Matrix recurBack(const Vector& weights, int number, Matrix by_output,
                                 Vector& gradient);
  [[nodiscard]] const Matrix& inputOf(int layer) const {
    return layer == 0 ? inputs_ : layers_[layer - 1].output;
  }

  NetworkShape shape_;
  Eigen::Index sequences_;
  Matrix inputs_;
  std::vector<Layer> layers_;
};

extern template class NetworkPass<float>;
extern template class NetworkPass<double>;

/// The focal Gaussian loss w (log s^2 + z^2) / 2, with w = (1 - exp(-z^2 / 2))^gamma.
///
/// The gradient holds w fixed. Through w, the loss would be least for an endless variance, or,
/// where the logarithm is negative, for an error that is not zero.
struct FocalLoss {
  FocalLoss(double mean, double log_variance, double target, double gamma);

  double weight;
  double value;
  Eigen::Vector2d by_heads;
};

}  // namespace boresight
