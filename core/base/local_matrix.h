#pragma once

#include <Eigen/Core>

#include "core/base/local_vector.h"

namespace boresight {

/// The storage of a LocalMatrix. It is a base class so that it is constructed before the map.
template <typename Scalar, std::size_t Room>
struct LocalCoefficients {
  explicit LocalCoefficients(Eigen::Index count) : coefficients(count) {}

  LocalVector<Scalar, Room> coefficients;
};

/// An Eigen matrix or array for a local variable. It starts at zero, and up to `Room` coefficients
/// take nothing from the heap.
template <typename Dense, std::size_t Room>
// NOLINTNEXTLINE(misc-multiple-inheritance): a member would be made after the map.
class LocalMatrix : private LocalCoefficients<typename Dense::Scalar, Room>,
                    public Eigen::Map<Dense> {
 public:
  explicit LocalMatrix(Eigen::Index row_count, Eigen::Index column_count = 1)
      : LocalCoefficients<typename Dense::Scalar, Room>(row_count * column_count),
        Eigen::Map<Dense>(this->coefficients.data(), row_count, column_count) {}

  using Eigen::Map<Dense>::operator=;
};

}  // namespace boresight
