#include "io/board/pattern.h"

#include <algorithm>
#include <set>

namespace boresight {
namespace {

using Eigen::AlignedBox2d;

/// Edges closer than this are one.
constexpr double kSameEdgeM = 1e-9;

void addMarkerCells(const BoardMarker& marker, const Target& target,
                    std::vector<AlignedBox2d>& boxes) {
  const int border = target.border_cells;
  const int cells = marker.code.side + 2 * border;
  const double size = target.marker_m / cells;
  for (int row = 0; row < cells; ++row) {
    for (int column = 0; column < cells; ++column) {
      const bool inside = std::min(column, row) >= border && std::max(column, row) < cells - border;
      if (inside && marker.code.white(column - border, row - border)) continue;
      const Vector2d low =
          marker.centre + size * Vector2d(column - 0.5 * cells, 0.5 * cells - row - 1);
      boxes.emplace_back(low, low + Vector2d::Constant(size));
    }
  }
}

std::vector<AlignedBox2d> darkBoxes(const Board& board) {
  const Target& target = board.target();
  std::vector<AlignedBox2d> boxes;
  for (const BoardMarker& marker : board.markers()) addMarkerCells(marker, target, boxes);
  for (const BoardPoint& point : board.points()) {
    if (point.feature.kind != FeatureKind::kCrossing) continue;
    const auto add = [&](const Vector2d& diagonal) {
      boxes.push_back(AlignedBox2d(point.at).extend(point.at + diagonal));
    };
    if (target.type == TargetType::kAprilgrid) {
      add(-target.gap_share * target.marker_m * point.feature.toward_dark);
    } else {
      add(board.lattice() * point.feature.toward_dark);
      add(-board.lattice() * point.feature.toward_dark);
    }
  }
  return boxes;
}

int cellOf(const std::vector<double>& cuts, double value) {
  return static_cast<int>(std::ranges::upper_bound(cuts, value) - cuts.begin()) - 1;
}

}  // namespace

Pattern::Pattern(const Board& board) : margin_(0.5 * board.pitch()) {
  for (const BoardPoint& point : board.points()) {
    if (point.feature.kind != FeatureKind::kDisc) continue;
    discs_.push_back(point.at);
    disc_radius_ = point.feature.reach;
    half_size_ = board.halfSize().array() + disc_radius_;
  }
  const std::vector<AlignedBox2d> boxes = darkBoxes(board);
  if (boxes.empty()) return;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double>& cuts = cuts_[axis];
    for (const AlignedBox2d& box : boxes)
      cuts.insert(cuts.end(), {box.min()[axis], box.max()[axis]});
    std::ranges::sort(cuts);
    const auto repeats =
        std::ranges::unique(cuts, [](double a, double b) { return std::abs(a - b) < kSameEdgeM; });
    cuts.erase(repeats.begin(), repeats.end());
    half_size_[axis] = std::max(-cuts.front(), cuts.back());
  }
  dark_.setConstant(std::ssize(cuts_[0]) - 1, std::ssize(cuts_[1]) - 1, false);
  for (const AlignedBox2d& box : boxes) {
    const auto cell = [&](const Vector2d& at) {
      return Vector2i(cellOf(cuts_[0], at.x() + kSameEdgeM), cellOf(cuts_[1], at.y() + kSameEdgeM));
    };
    const Vector2i low = cell(box.min());
    const Vector2i size = cell(box.max()) - low;
    dark_.block(low.x(), low.y(), size.x(), size.y()).setConstant(true);
  }
}

bool Pattern::isDark(const Vector2i& cell) const {
  return cell.minCoeff() >= 0 && cell.x() < dark_.rows() && cell.y() < dark_.cols() &&
         dark_(cell.x(), cell.y());
}

std::vector<std::vector<Vector2d>> Pattern::outlines() const {
  // Walking from a node along `way`, the cell ahead and to the left.
  const auto ahead_left = [](const Vector2i& node, const Vector2i& way) {
    return Vector2i(node.x() + std::min(way.x() - way.y(), 0), node.y() + std::min(way.sum(), 0));
  };
  const auto left = [](const Vector2i& way) { return Vector2i(-way.y(), way.x()); };
  std::vector<std::vector<Vector2d>> loops;
  std::set<std::pair<int, int>> walked;  // Steps to the right; every loop has one.
  for (int i = 0; i < dark_.size(); ++i) {
    const Vector2i start(i % dark_.rows(), i / dark_.rows());
    if (!isDark(start) || isDark(start - Vector2i::UnitY()) ||
        walked.contains({start.x(), start.y()}))
      continue;
    std::vector<Vector2d>& loop = loops.emplace_back();
    Vector2i node = start;
    Vector2i way = Vector2i::UnitX();
    while (way.x() != 1 || walked.emplace(node.x(), node.y()).second) {
      node += way;
      Vector2i next = way;
      if (!isDark(ahead_left(node, way))) {
        next = left(way);
      } else if (isDark(ahead_left(node, -left(way)))) {
        next = -left(way);
      }
      if (next != way) loop.emplace_back(cuts_[0][node.x()], cuts_[1][node.y()]);
      way = next;
    }
  }
  return loops;
}

double Pattern::discDarkness(const Vector2d& at, const Vector2d& half_size) const {
  const Vector2d offset = at - *std::ranges::min_element(discs_, {}, [&](const Vector2d& disc) {
                            return (at - disc).squaredNorm();
                          });
  const double ramp = 2.0 * offset.normalized().cwiseProduct(half_size).norm();
  return std::clamp(0.5 + (disc_radius_ - offset.norm()) / std::max(ramp, kSameEdgeM), 0.0, 1.0);
}

double Pattern::darkness(const Vector2d& at, const Vector2d& half_size) const {
  if (!discs_.empty()) return discDarkness(at, half_size);
  const Vector2d low = at - half_size;
  const Vector2d high = at + half_size;
  const auto overlap = [&](int axis, int cell) {
    return std::min(high[axis], cuts_[axis][cell + 1]) - std::max(low[axis], cuts_[axis][cell]);
  };
  double area = 0.0;
  const int first_y = std::max(cellOf(cuts_[1], low.y()), 0);
  for (int x = std::max(cellOf(cuts_[0], low.x()), 0); x < dark_.rows() && cuts_[0][x] < high.x();
       ++x) {
    for (int y = first_y; y < dark_.cols() && cuts_[1][y] < high.y(); ++y)
      area += dark_(x, y) ? overlap(0, x) * overlap(1, y) : 0.0;
  }
  return area / (4.0 * half_size.prod());
}

}  // namespace boresight
