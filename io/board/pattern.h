#pragma once

#include <vector>

#include "io/board/board.h"

namespace boresight {

/// What is printed on a board: dark rectangles and discs, in the board's frame.
class Pattern {
 public:
  explicit Pattern(const Board& board);

  /// Half the size of the bounding box of all that is dark.
  [[nodiscard]] const Vector2d& halfSize() const { return half_size_; }
  /// The light rim that detection needs around it.
  [[nodiscard]] double margin() const { return margin_; }

  /// The borders of the rectangles' union, each with the dark side on its left. Shapes that touch
  /// at a corner are kept apart.
  [[nodiscard]] std::vector<std::vector<Vector2d>> outlines() const;
  [[nodiscard]] const std::vector<Vector2d>& discs() const { return discs_; }
  [[nodiscard]] double discRadius() const { return disc_radius_; }

  /// The dark fraction of the box of that half size around a point.
  [[nodiscard]] double darkness(const Vector2d& at, const Vector2d& half_size) const;

 private:
  [[nodiscard]] bool isDark(const Vector2i& cell) const;
  [[nodiscard]] double discDarkness(const Vector2d& at, const Vector2d& half_size) const;

  /// The rectangles' edges cut the plane into cells, each all dark or all light.
  std::array<std::vector<double>, 2> cuts_;
  Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic> dark_;
  std::vector<Vector2d> discs_;
  double disc_radius_ = 0.0;
  Vector2d half_size_ = Vector2d::Zero();
  double margin_;
};

}  // namespace boresight
