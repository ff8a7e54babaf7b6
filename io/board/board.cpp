#include "io/board/board.h"

namespace boresight {

Board::Board(Target target) : target_(std::move(target)) {
  if (target_.type == TargetType::kAprilgrid || target_.type == TargetType::kArucoGrid) {
    addMarkerGrid();
  } else if (target_.type == TargetType::kCirclegrid) {
    addCircles();
  } else {
    addSquares();
  }
  for (const BoardPoint& point : points_) half_size_ = half_size_.cwiseMax(point.at.cwiseAbs());
  if (!target_.coded()) indexCells();
}

// Kalibr counts rows from the bottom and prints its tags turned by half; OpenCV counts from the
// top.
void Board::addMarkerGrid() {
  const Target& t = target_;
  const bool april = t.type == TargetType::kAprilgrid;
  const Dictionary dictionary = loadDictionary(t.dictionary);
  const double gap = april ? t.gap_share * t.marker_m : t.gap_m;
  const double border =
      t.marker_m * t.border_cells / (dictionary.codes[0].side + 2 * t.border_cells);
  pitch_ = t.marker_m + gap;
  for (int i = 0; i < t.columns * t.rows; ++i) {
    const int id = t.ids.empty() ? t.first_id + i : t.ids[i];
    if (id == kNoMarker) continue;
    const Vector2i cell(i % t.columns, april ? i / t.columns : t.rows - 1 - i / t.columns);
    const Vector2d centre =
        pitch_ * (cell.cast<double>() - 0.5 * Vector2d(t.columns - 1, t.rows - 1));
    const int turns = (april ? 2 : 0) + (t.turns.empty() ? 0 : t.turns[i]);
    markers_.push_back({id, centre, cell, dictionary.codes.at(id).turned(turns), turns});
    for (const Vector2d& side : {Vector2d(-1, -1), {1, -1}, {1, 1}, {-1, 1}}) {
      const Feature feature =
          april ? Feature{FeatureKind::kCrossing, -side, std::min(gap, 0.5 * t.marker_m),
                          std::min(gap, border)}
                : Feature{FeatureKind::kCorner, -side, 0.5 * t.marker_m, std::min(gap, border)};
      points_.push_back({centre + 0.5 * t.marker_m * side, feature, 0.5 * t.marker_m * side});
    }
  }
}

bool Board::isDarkSquare(int column, int row) const {
  return (column + row) % 2 == (target_.legacy && target_.rows % 2 == 0 ? 1 : 0);
}

void Board::addSquares() {
  const Target& t = target_;
  const bool charuco = t.type == TargetType::kCharuco;
  const Vector2i squares = Vector2i(t.columns, t.rows) + Vector2i::Constant(charuco ? 0 : 1);
  const Vector2d size(t.pitch_m, charuco ? t.pitch_m : t.row_pitch_m);
  const auto place = [&](double column, double row) {
    return Vector2d(size.x() * (column - 0.5 * squares.x()), size.y() * (0.5 * squares.y() - row));
  };
  pitch_ = size.maxCoeff();
  lattice_ = size.asDiagonal();
  // The outermost squares are often cut short.
  const double reach = 0.6 * size.minCoeff();
  const double band = charuco ? 0.5 * (t.pitch_m - t.marker_m) : reach;
  for (int row = 1; row < squares.y(); ++row) {
    for (int column = 1; column < squares.x(); ++column) {
      const Vector2d toward_dark(1.0, isDarkSquare(column, row) ? -1.0 : 1.0);
      points_.push_back({place(column, row),
                         {FeatureKind::kCrossing, toward_dark, reach, band},
                         Vector2d::Zero(),
                         {column, -row}});
    }
  }
  if (!charuco) return;
  const Dictionary dictionary = loadDictionary(t.dictionary);
  for (int row = 0; row < t.rows; ++row) {
    for (int column = 0; column < t.columns; ++column) {
      if (isDarkSquare(column, row)) continue;
      const int id = t.first_id + static_cast<int>(markers_.size());
      markers_.push_back({id,
                          place(column + 0.5, row + 0.5),
                          {column, t.rows - 1 - row},
                          dictionary.codes.at(id)});
    }
  }
}

// An asymmetric grid is a square lattice at 45 degrees.
void Board::addCircles() {
  const Target& t = target_;
  lattice_ = t.pitch_m * (t.staggered ? Matrix2d{{1, -1}, {1, 1}} : Matrix2d{{1, 0}, {0, 1}});
  pitch_ = lattice_.col(0).norm();
  const double radius = 0.5 * t.marker_m;
  const Vector2d middle(t.staggered ? t.columns - 0.5 : 0.5 * (t.columns - 1), -0.5 * (t.rows - 1));
  for (int row = 0; row < t.rows; ++row) {
    for (int column = 0; column < t.columns; ++column) {
      const Vector2i steps(t.staggered ? 2 * column + row % 2 : column, -row);
      points_.push_back(
          {t.pitch_m * (steps.cast<double>() - middle),
           {FeatureKind::kDisc, Vector2d::Ones(), radius, std::min(radius, pitch_ - 2 * radius)},
           Vector2d::Zero(),
           t.staggered ? Vector2i(steps.sum() / 2, (steps.y() - steps.x()) / 2) : steps});
    }
  }
}

void Board::indexCells() {
  for (const BoardPoint& point : points_) cells_.extend(point.cell);
  point_by_cell_.setConstant(cells_.sizes().x() + 1, cells_.sizes().y() + 1, -1);
  for (std::size_t id = 0; id < points_.size(); ++id) {
    const Vector2i index = points_[id].cell - cells_.min();
    point_by_cell_(index.x(), index.y()) = static_cast<int>(id);
  }
}

std::optional<int> Board::pointAt(const Vector2i& cell) const {
  if (!cells_.contains(cell)) return std::nullopt;
  const int id = point_by_cell_(cell.x() - cells_.min().x(), cell.y() - cells_.min().y());
  return id < 0 ? std::nullopt : std::optional(id);
}

}  // namespace boresight
