#include "calib/target/plain_board.h"

#include <algorithm>

#include "calib/target/growth.h"
#include "calib/target/lattice_seeds.h"
#include "calib/target/placement.h"

namespace boresight {
namespace {

/// What was grown from a seed, in cells counted from that seed.
struct Lattice {
  std::vector<Vector2i> cells;
  FeatureFits fits;
};

/// A lattice large enough to hold the board on any side of the seed, even if it is larger than
/// stated.
std::vector<BoardPoint> sitesAround(const Board& board, const LatticeSeed& seed) {
  const Target& target = board.target();
  const int span =
      std::max(target.columns, target.rows) + (target.staggered ? target.rows / 2 : 0) + 6;
  Feature feature{FeatureKind::kCrossing, Vector2d::Ones(), 0.6, 0.6};
  if (seed.disc_radius > 0.0) {
    feature = {FeatureKind::kDisc, Vector2d::Ones(), seed.disc_radius,
               std::min(seed.disc_radius, 1.0 - 2.0 * seed.disc_radius)};
  }
  std::vector<BoardPoint> sites;
  for (int y = -span; y <= span; ++y) {
    for (int x = -span; x <= span; ++x) {
      feature.toward_dark.y() = (x + y) % 2 == 0 ? 1.0 : -1.0;
      sites.push_back({Vector2d(x, y), feature, Vector2d::Zero(), {x, y}});
    }
  }
  return sites;
}

Lattice growLattice(const GreyPyramid& pyramid, const Board& board, const LatticeSeed& seed) {
  const std::vector<BoardPoint> sites = sitesAround(board, seed);
  const FeatureFits fits = growBoard(pyramid, sites, 1.0, seed.matches, seed.polarity);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    if (fits[i]) found.push_back(i);
  }
  // Clutter gives lone points and short chains; a board gives whole squares.
  const auto has = [&](const Vector2i& cell) {
    return std::ranges::any_of(found, [&](std::size_t i) { return sites[i].cell == cell; });
  };
  Lattice lattice;
  for (const std::size_t i : found) {
    const Vector2i& cell = sites[i].cell;
    const auto closes = [&](int x, int y) {
      return has(cell + Vector2i(x, 0)) && has(cell + Vector2i(0, y)) && has(cell + Vector2i(x, y));
    };
    const auto continues = [&](int x, int y) {
      return has(cell + Vector2i(x, y)) && has(cell + 2 * Vector2i(x, y));
    };
    // The outermost circles of an asymmetric grid are part of no square.
    const bool tip = board.target().staggered &&
                     (continues(1, 0) || continues(-1, 0) || continues(0, 1) || continues(0, -1));
    if (!closes(1, 1) && !closes(1, -1) && !closes(-1, 1) && !closes(-1, -1) && !tip) continue;
    lattice.cells.push_back(cell);
    lattice.fits.push_back(fits[i]);
  }
  return lattice;
}

/// The lattice's columns and rows as the target counts them, with the longer side matching the
/// target's.
Vector2i extentOf(const Board& board, const Lattice& lattice) {
  const Target& target = board.target();
  Eigen::AlignedBox2i box;
  for (const Vector2i& cell : lattice.cells)
    box.extend(target.staggered ? Vector2i(cell.x() - cell.y(), cell.sum()) : cell);
  Vector2i extent = box.sizes() + Vector2i::Ones();
  const int across = target.staggered ? 2 * target.columns : target.columns;
  if ((extent.x() > extent.y()) != (across > target.rows)) std::swap(extent.x(), extent.y());
  if (target.staggered) extent.x() = (extent.x() + 1) / 2;
  return extent;
}

Detection placeOnBoard(const Board& board, const Lattice& lattice) {
  Detection nothing;
  nothing.extent = extentOf(board, lattice);
  const std::vector<Placement> placements = bestPlacements(board, lattice.cells);
  const Placement& placement = placements.front();
  // With rectangular cells, a placement that is ambiguous by a quarter turn could swap their sides.
  const Vector2d lengths = board.lattice().colwise().norm();
  if (std::abs(lengths.x() / lengths.y() - 1.0) > 1e-6 &&
      std::ranges::any_of(placements, [&](const Placement& other) {
        return (other.turns + placement.turns) % 2 != 0;
      }))
    return nothing;
  FeatureFits fits(board.points().size());
  for (std::size_t i = 0; i < lattice.cells.size(); ++i) {
    const std::optional<int> id = board.pointAt(placement(lattice.cells[i]));
    if (!id) continue;
    FeatureFit& fit = fits[*id].emplace(lattice.fits[i].value());
    const Feature& feature = board.points()[*id].feature;
    fit.radius *= board.pitch();
    if (feature.kind == FeatureKind::kCrossing)
      fit.contrast *= (lattice.cells[i].sum() + placement.turns) % 2 == 0
                          ? feature.toward_dark.y()
                          : -feature.toward_dark.y();
  }
  Detection detection = detectionOf(fits);
  const auto beyond = static_cast<int>(lattice.cells.size() - detection.corners.size());
  if (detection.corners.size() < leastCorners(board) || 4 * beyond > 3 * nothing.extent.minCoeff())
    return nothing;
  detection.extent =
      beyond == 0 ? nothing.extent
                  : nothing.extent.cwiseMin(Vector2i(board.target().columns, board.target().rows));
  return orientedAlong(board, detection, 1, Vector2d::UnitX());
}

}  // namespace

Detection findPlainBoard(const GreyPyramid& pyramid, const Board& board) {
  constexpr int kMostSeeds = 8;
  const bool discs = board.target().type == TargetType::kCirclegrid;
  Lattice best;
  for (const int level : pyramid.searchLevels()) {
    int tried = 0;
    for (const LatticeSeed& seed :
         discs ? discSeeds(pyramid, level) : crossingSeeds(pyramid, level)) {
      const Vector2d& centre = seed.matches[0].pixel;
      const double near_px = 0.2 * (seed.matches[1].pixel - centre).norm();
      if (best.cells.size() >= leastCorners(board) &&
          std::ranges::any_of(best.fits, [&](const std::optional<FeatureFit>& fit) {
            return (fit->pixel - centre).norm() < near_px;
          }))
        continue;
      if (++tried > kMostSeeds || best.cells.size() >= board.points().size()) break;
      Lattice lattice = growLattice(pyramid, board, seed);
      if (lattice.cells.size() > best.cells.size()) best = std::move(lattice);
    }
    if (best.cells.size() >= std::max(leastCorners(board), 2 * board.points().size() / 3)) break;
  }
  return best.cells.size() < std::min<std::size_t>(9, leastCorners(board))
             ? Detection{}
             : placeOnBoard(board, best);
}

}  // namespace boresight
