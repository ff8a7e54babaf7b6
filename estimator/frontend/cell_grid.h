#pragma once

#include <array>
#include <span>

#include <Eigen/Core>

#include "core/base/local_vector.h"
#include "core/image/box.h"

namespace boresight {

struct Camera;

/// Divides an image into nearly square cells, to keep features spread over it.
class CellGrid {
 public:
  /// Makes about `cells` cells, but none smaller than a patch.
  CellGrid(const Camera& camera, int cells);

  [[nodiscard]] std::size_t count() const { return cells_.size(); }
  [[nodiscard]] Box box(std::size_t cell) const;
  [[nodiscard]] std::size_t cellAt(const Eigen::Vector2f& pixel) const {
    const Eigen::Array2i position = cellOf(pixel);
    return position.y() * shape_.x() + position.x();
  }
  [[nodiscard]] bool isFull(std::size_t cell) const {
    return cells_[cell].count == cells_[cell].pixels.size();
  }
  [[nodiscard]] bool isEmpty(std::size_t cell) const { return cells_[cell].count == 0; }

  /// Whether a new feature here would keep its distance from all others.
  [[nodiscard]] bool hasRoomAt(const Eigen::Vector2f& pixel) const;
  /// Notes a feature. False if its cell is full or another feature is on the same spot.
  bool place(const Eigen::Vector2f& pixel);

  /// Orders empty cells by farthest-point sampling: each is the furthest from all features and from
  /// the cells before it.
  void sortFarthestFirst(std::span<std::size_t> cells) const;

 private:
  struct Cell {
    std::size_t count = 0;
    std::array<Eigen::Vector2f, 3> pixels{Eigen::Vector2f::Zero(), Eigen::Vector2f::Zero(),
                                          Eigen::Vector2f::Zero()};
  };

  [[nodiscard]] Eigen::Array2i cellOf(const Eigen::Vector2f& pixel) const;
  [[nodiscard]] bool anyWithin(const Eigen::Vector2f& pixel, float radius_px) const;

  Eigen::Array2i shape_;  ///< Columns and rows.
  Eigen::Array2f cell_px_;
  LocalVector<Cell, 512> cells_;
};

}  // namespace boresight
