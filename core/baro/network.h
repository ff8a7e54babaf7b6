#pragma once

#include <vector>

#include <Eigen/Core>

#include "core/baro/airflow.h"

namespace boresight {

/// Layers of equal width, then two linear heads: a mean and a log variance. A layer is dense with
/// tanh, or a gated recurrent unit (Cho et al., 2014) with the reset gate after the product.
///
/// All weights lie in one vector. For each layer: the input's matrix by columns, its bias and, if
/// recurrent, the same for the state; rows go reset, update, candidate. Then the heads' matrix and
/// bias.
struct NetworkShape {
  bool recurrent = false;
  int layers = 0;
  int width = 0;

  /// A matrix, with its bias as a last column.
  struct Block {
    Eigen::Index start;
    Eigen::Index rows;
    Eigen::Index inputs;

    [[nodiscard]] Eigen::Index end() const { return start + rows * (inputs + 1); }
    template <typename Vector>
    [[nodiscard]] auto in(Vector& weights) const {
      using Matrix = Eigen::Matrix<typename Vector::Scalar, Eigen::Dynamic, Eigen::Dynamic>;
      return Eigen::Map<std::conditional_t<std::is_const_v<Vector>, const Matrix, Matrix>>(
          weights.data() + start, rows, inputs + 1);
    }
  };

  [[nodiscard]] Block input(int layer) const;
  /// The recurrent weights; a block of zero rows in a dense layer.
  [[nodiscard]] Block state(int layer) const;
  [[nodiscard]] Block heads() const { return {state(layers - 1).end(), 2, width}; }
  [[nodiscard]] Eigen::Index size() const { return heads().end(); }
};

/// One step. `memory` has a column for each layer, and is empty at the start of a flight.
[[nodiscard]] Eigen::Vector2f runNetwork(const NetworkShape& shape, const Eigen::VectorXf& weights,
                                         const Airflow& input, Eigen::MatrixXf& memory);

}  // namespace boresight
