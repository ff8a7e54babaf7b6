#include "calib/target/placement.h"

#include <algorithm>

#include "calib/target/homography.h"

namespace boresight {

Vector2i Placement::operator()(Vector2i cell) const {
  for (int i = 0; i < turns; ++i) cell = Vector2i(-cell.y(), cell.x());
  return cell + shift;
}

std::vector<Placement> bestPlacements(const Board& board, std::span<const Vector2i> cells) {
  Eigen::AlignedBox2i frame;
  for (const BoardPoint& point : board.points()) frame.extend(point.cell);
  std::vector<Placement> best;
  std::ptrdiff_t most = 1;
  for (int turns = 0; turns < 4; ++turns) {
    std::vector<Vector2i> turned;
    Eigen::AlignedBox2i box;
    for (const Vector2i& cell : cells) box.extend(turned.emplace_back(Placement{turns}(cell)));
    // From flush with one side of the board to flush with the other.
    const Vector2i low = (frame.min() - box.min()).cwiseMin(frame.max() - box.max());
    const Vector2i high = (frame.min() - box.min()).cwiseMax(frame.max() - box.max());
    for (int y = low.y(); y <= high.y(); ++y) {
      for (int x = low.x(); x <= high.x(); ++x) {
        const std::ptrdiff_t count = std::ranges::count_if(turned, [&](const Vector2i& cell) {
          return board.pointAt(cell + Vector2i(x, y)).has_value();
        });
        if (count > most) best.clear();
        if (count >= most) best.push_back({turns, {x, y}});
        most = std::max(most, count);
      }
    }
  }
  return best;
}

std::vector<Placement> placementsOf(const Board& board, const Detection& detection) {
  if (board.target().coded()) return {Placement{}};
  std::vector<Vector2i> cells;
  cells.reserve(detection.corners.size());
  for (const Corner& corner : detection.corners) cells.push_back(board.points()[corner.id].cell);
  return bestPlacements(board, cells);
}

Detection renumbered(const Board& board, const Detection& detection, const Placement& placement) {
  Detection result = detection;
  if (board.target().coded()) return result;
  for (Corner& corner : result.corners) {
    const BoardPoint& before = board.points()[corner.id];
    corner.id = board.pointAt(placement(before.cell)).value();
    if (before.feature.kind != FeatureKind::kCrossing) continue;
    const bool same = before.feature.toward_dark == board.points()[corner.id].feature.toward_dark;
    result.polarity = same == (placement.turns % 2 == 0) ? detection.polarity : -detection.polarity;
  }
  std::ranges::sort(result.corners, {}, &Corner::id);
  return result;
}

Pose newFromOld(const Board& board, const Placement& placement) {
  const BoardPoint& any = board.points().front();
  const Vector2d moved = any.at + board.lattice() * (placement(any.cell) - any.cell).cast<double>();
  const Quaterniond turn = expRotation(0.5 * kPi * placement.turns * Vector3d::UnitZ());
  return {turn, Vector3d(moved.x(), moved.y(), 0.0) - turn * Vector3d(any.at.x(), any.at.y(), 0.0)};
}

Vector2d xAxisInImage(const Board& board, const Detection& detection) {
  std::vector<PlaneMatch> matches;
  Vector2d middle = Vector2d::Zero();
  for (const Corner& corner : detection.corners)
    middle += matches.emplace_back(board.points()[corner.id].at, corner.pixel).at;
  middle /= static_cast<double>(matches.size());
  return fitHomography(matches).value_or(Homography{}).jacobian(middle).col(0).normalized();
}

Detection orientedAlong(const Board& board, const Detection& detection, int polarity,
                        const Vector2d& way) {
  Detection best = detection;
  double best_score = -INFINITY;
  std::array<std::optional<double>, 4> alignments;
  for (const Placement& placement : placementsOf(board, detection)) {
    const Detection candidate = renumbered(board, detection, placement);
    std::optional<double>& alignment = alignments.at(placement.turns);
    if (!alignment) alignment = xAxisInImage(board, candidate).dot(way);
    const double score = *alignment + (candidate.polarity == polarity ? 3.0 : 0.0);
    if (score > best_score) std::tie(best, best_score) = std::pair(candidate, score);
  }
  return best;
}

}  // namespace boresight
