#include "core/baro/network.h"

namespace boresight {

NetworkShape::Block NetworkShape::input(int layer) const {
  const Eigen::Index rows = recurrent ? 3 * width : width;
  Block block{0, rows, kAirflowSize};
  for (int i = 0; i < layer; ++i)
    block = {block.end() + (recurrent ? rows * (width + 1) : 0), rows, width};
  return block;
}

NetworkShape::Block NetworkShape::state(int layer) const {
  return {input(layer).end(), recurrent ? 3 * width : 0, width};
}

Eigen::Vector2f runNetwork(const NetworkShape& shape, const Eigen::VectorXf& weights,
                           const Airflow& input, Eigen::MatrixXf& memory) {
  const auto affine = [&](const NetworkShape::Block& block,
                          const Eigen::VectorXf& x) -> Eigen::ArrayXf {
    return block.in(weights).leftCols(block.inputs) * x + block.in(weights).col(block.inputs);
  };
  const int n = shape.width;
  if (memory.size() == 0) memory.setZero(n, shape.layers);
  Eigen::VectorXf signal = input;
  for (int layer = 0; layer < shape.layers; ++layer) {
    const Eigen::ArrayXf fresh = affine(shape.input(layer), signal);
    if (!shape.recurrent) {
      signal = fresh.tanh();
      continue;
    }
    const Eigen::ArrayXf kept = affine(shape.state(layer), memory.col(layer));
    const Eigen::ArrayXf gates = (fresh.head(2 * n) + kept.head(2 * n)).logistic();
    const Eigen::ArrayXf candidate = (fresh.tail(n) + gates.head(n) * kept.tail(n)).tanh();
    signal = candidate + gates.tail(n) * (memory.col(layer).array() - candidate);
    memory.col(layer) = signal;
  }
  return affine(shape.heads(), signal);
}

}  // namespace boresight
