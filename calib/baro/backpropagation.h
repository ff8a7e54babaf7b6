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

  /// Returns the two output heads, the mean and the log variance, for each column.
  [[nodiscard]] Matrix forward(const Vector& weights, const Matrix& inputs);
  /// Backpropagates through the last `forward`. Given the gradient of a loss with respect to the
  /// heads, returns its gradient with respect to the weights.
  [[nodiscard]] Vector backward(const Vector& weights, const Matrix& by_heads);

 private:
  struct Layer {
    Matrix output;
    Matrix gates;  ///< Reset, update and candidate.
    Matrix kept;   ///< The previous state's contribution to each gate, before the reset is applied.
  };

  void recur(const Vector& weights, int number);
  /// Backpropagation through time for one GRU layer. Returns the gradient with respect to the
  /// affine map of the layer's input.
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
/// The gradient treats w as a constant. Otherwise the loss would be minimised by an infinite
/// variance or, where the logarithm is negative, by a non-zero error.
struct FocalLoss {
  FocalLoss(double mean, double log_variance, double target, double gamma);

  double weight;
  double value;
  Eigen::Vector2d by_heads;
};

}  // namespace boresight
