#include "estimator/frontend/cell_grid.h"

#include <algorithm>
#include <cmath>

#include "core/base/local_matrix.h"
#include "core/rig/rig.h"

namespace boresight {
namespace {

constexpr float kSmallestCellPx = 12.0F;
constexpr float kSameSpotPx = 3.0F;
/// The least distance of a new feature from any other, as a fraction of a cell's side.
constexpr float kLeastSpacing = 0.45F;

}  // namespace

CellGrid::CellGrid(const Camera& camera, int cells) {
  const Eigen::Array2f size = Eigen::Array2i(camera.width, camera.height).cast<float>();
  const float side = std::max(kSmallestCellPx, std::sqrt(size.prod() / static_cast<float>(cells)));
  shape_ = (size / side).round().max(1.0F).cast<int>();
  cell_px_ = size / shape_.cast<float>();
  cells_.resize(shape_.prod());
}

Box CellGrid::box(std::size_t cell) const {
  const Eigen::Array2f position =
      Eigen::Array2i(static_cast<int>(cell) % shape_.x(), static_cast<int>(cell) / shape_.x())
          .cast<float>();
  const Eigen::Array2i low = (position * cell_px_).ceil().cast<int>();
  const Eigen::Array2i size = ((position + 1.0F) * cell_px_).ceil().cast<int>() - low;
  return {low.x(), low.y(), size.x(), size.y()};
}

Eigen::Array2i CellGrid::cellOf(const Eigen::Vector2f& pixel) const {
  return (pixel.array() / cell_px_).cast<int>().max(0).min(shape_ - 1);
}

bool CellGrid::anyWithin(const Eigen::Vector2f& pixel, float radius_px) const {
  const Eigen::Array2i low = cellOf(pixel.array() - radius_px);
  const Eigen::Array2i high = cellOf(pixel.array() + radius_px);
  for (int row = low.y(); row <= high.y(); ++row) {
    for (int column = low.x(); column <= high.x(); ++column) {
      const Cell& cell = cells_[row * shape_.x() + column];
      for (std::size_t i = 0; i < cell.count; ++i) {
        if ((cell.pixels[i] - pixel).squaredNorm() < radius_px * radius_px) return true;
      }
    }
  }
  return false;
}

bool CellGrid::hasRoomAt(const Eigen::Vector2f& pixel) const {
  return !anyWithin(pixel, kLeastSpacing * cell_px_.minCoeff());
}

void CellGrid::sortFarthestFirst(std::span<std::size_t> cells) const {
  const auto count = static_cast<Eigen::Index>(cells.size());
  LocalMatrix<Eigen::ArrayX3f, 1536> columns(count, 3);
  auto x = columns.col(0);
  auto y = columns.col(1);
  auto squares = columns.col(2);
  for (Eigen::Index i = 0; i < count; ++i) {
    const Box cell = box(cells[i]);
    x[i] = static_cast<float>(cell.x) + 0.5F * cell_px_.x();
    y[i] = static_cast<float>(cell.y) + 0.5F * cell_px_.y();
  }
  // The border counts as a feature at the cell's mirror image, since features found near it soon
  // leave the view.
  const Eigen::Array2f size = cell_px_ * shape_.cast<float>();
  squares = (2.0F * x.min(size.x() - x).min(y.min(size.y() - y))).square();
  const auto repel = [&](float from_x, float from_y) {
    squares = squares.min((x - from_x).square() + (y - from_y).square());
  };
  for (const Cell& cell : cells_) {
    for (std::size_t i = 0; i < cell.count; ++i) repel(cell.pixels[i].x(), cell.pixels[i].y());
  }
  LocalVector<std::size_t, 512> unsorted;
  unsorted.assign(cells.begin(), cells.end());
  for (std::size_t& cell : cells) {
    // Eigen's maxCoeff(&index) is not vectorised, so find the maximum first and then its index.
    const Eigen::Index farthest =
        std::find(squares.data(), squares.data() + count, squares.maxCoeff()) - squares.data();
    cell = unsorted[farthest];
    repel(x[farthest], y[farthest]);
  }
}

bool CellGrid::place(const Eigen::Vector2f& pixel) {
  Cell& cell = cells_[cellAt(pixel)];
  if (cell.count == cell.pixels.size() || anyWithin(pixel, kSameSpotPx)) return false;
  cell.pixels[cell.count++] = pixel;
  return true;
}

}  // namespace boresight
