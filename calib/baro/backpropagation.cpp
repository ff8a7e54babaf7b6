#include "calib/baro/backpropagation.h"

namespace boresight {
namespace {

template <typename Matrix, typename Vector>
void applyBlock(const NetworkShape::Block& block, const Vector& weights,
                const Eigen::Ref<const Matrix>& x, Eigen::Ref<Matrix> y) {
  y.noalias() = block.in(weights).leftCols(block.inputs) * x;
  y.colwise() += block.in(weights).col(block.inputs);
}

template <typename Matrix, typename Vector>
void gatherBlock(const NetworkShape::Block& block, const Eigen::Ref<const Matrix>& x,
                 const Eigen::Ref<const Matrix>& by_y, Vector& gradient) {
  block.in(gradient).leftCols(block.inputs).noalias() = by_y * x.transpose();
  block.in(gradient).col(block.inputs) = by_y.rowwise().sum();
}

}  // namespace

template <typename Scalar>
void NetworkPass<Scalar>::recur(const Vector& weights, int number) {
  Layer& layer = layers_[number];
  const Eigen::Index n = shape_.width;
  layer.kept.resizeLike(layer.gates);
  layer.output.resize(n, layer.gates.cols());
  Matrix state = Matrix::Zero(n, sequences_);
  for (Eigen::Index column = 0; column < layer.gates.cols(); column += sequences_) {
    applyBlock<Matrix>(shape_.state(number), weights, state,
                       layer.kept.middleCols(column, sequences_));
    const auto kept = layer.kept.middleCols(column, sequences_).array();
    auto gates = layer.gates.middleCols(column, sequences_).array();
    gates.topRows(2 * n) = (gates.topRows(2 * n) + kept.topRows(2 * n)).logistic();
    gates.bottomRows(n) = (gates.bottomRows(n) + gates.topRows(n) * kept.bottomRows(n)).tanh();
    state = gates.bottomRows(n) + gates.middleRows(n, n) * (state.array() - gates.bottomRows(n));
    layer.output.middleCols(column, sequences_) = state;
  }
}

template <typename Scalar>
auto NetworkPass<Scalar>::forward(const Vector& weights, const Matrix& inputs) -> Matrix {
  inputs_ = inputs;
  for (int number = 0; number < shape_.layers; ++number) {
    Layer& layer = layers_[number];
    layer.gates.resize(shape_.input(number).rows, inputs.cols());
    applyBlock<Matrix>(shape_.input(number), weights, inputOf(number), layer.gates);
    if (shape_.recurrent) {
      recur(weights, number);
    } else {
      layer.output = layer.gates.array().tanh();
    }
  }
  Matrix heads(2, inputs.cols());
  applyBlock<Matrix>(shape_.heads(), weights, layers_.back().output, heads);
  return heads;
}

template <typename Scalar>
auto NetworkPass<Scalar>::recurBack(const Vector& weights, int number, Matrix by_output,
                                    Vector& gradient) -> Matrix {
  const Layer& layer = layers_[number];
  const Eigen::Index n = shape_.width;
  const Eigen::Index columns = layer.gates.cols();
  const NetworkShape::Block block = shape_.state(number);
  Matrix before(n, columns);
  before << Matrix::Zero(n, sequences_), layer.output.leftCols(columns - sequences_);
  Matrix by_fresh(3 * n, columns);
  Matrix by_kept(3 * n, columns);
  for (Eigen::Index column = columns - sequences_; column >= 0; column -= sequences_) {
    const auto part = [&](auto& matrix, Eigen::Index third) {
      return matrix.block(third * n, column, n, sequences_).array();
    };
    const auto reset = part(layer.gates, 0);
    const auto update = part(layer.gates, 1);
    const auto candidate = part(layer.gates, 2);
    part(by_fresh, 2) = part(by_output, 0) * (1 - update) * (1 - candidate.square());
    part(by_fresh, 1) = part(by_output, 0) * (part(before, 0) - candidate) * update * (1 - update);
    part(by_fresh, 0) = part(by_fresh, 2) * part(layer.kept, 2) * reset * (1 - reset);
    part(by_kept, 0) = part(by_fresh, 0);
    part(by_kept, 1) = part(by_fresh, 1);
    part(by_kept, 2) = part(by_fresh, 2) * reset;
    if (column == 0) break;
    auto by_before = by_output.middleCols(column - sequences_, sequences_);
    by_before.array() += part(by_output, 0) * update;
    by_before.noalias() +=
        block.in(weights).leftCols(n).transpose() * by_kept.middleCols(column, sequences_);
  }
  gatherBlock<Matrix>(block, before, by_kept, gradient);
  return by_fresh;
}

template <typename Scalar>
auto NetworkPass<Scalar>::backward(const Vector& weights, const Matrix& by_heads) -> Vector {
  Vector gradient(weights.size());
  NetworkShape::Block above = shape_.heads();
  Matrix by_products = by_heads;
  for (int number = shape_.layers - 1; number >= 0; --number) {
    const Matrix& output = layers_[number].output;
    gatherBlock<Matrix>(above, output, by_products, gradient);
    Matrix by_output = above.in(weights).leftCols(above.inputs).transpose() * by_products;
    if (shape_.recurrent) {
      by_products = recurBack(weights, number, std::move(by_output), gradient);
    } else {
      by_products = by_output.array() * (1 - output.array().square());
    }
    above = shape_.input(number);
  }
  gatherBlock<Matrix>(above, inputs_, by_products, gradient);
  return gradient;
}

template class NetworkPass<float>;
template class NetworkPass<double>;

FocalLoss::FocalLoss(double mean, double log_variance, double target, double gamma) {
  const double precision = std::exp(-std::clamp(log_variance, -20.0, 20.0));
  const double squared = (mean - target) * (mean - target) * precision;
  weight = std::pow(1.0 - std::exp(-0.5 * squared), gamma);
  value = 0.5 * weight * (log_variance + squared);
  by_heads = {weight * (mean - target) * precision, 0.5 * weight * (1.0 - squared)};
}

}  // namespace boresight
