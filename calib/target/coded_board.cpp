#include "calib/target/coded_board.h"

#include <algorithm>

#include "calib/target/growth.h"

namespace boresight {
namespace {

/// A misread marker grows into a whole board too, shifted by some cells; then the others differ.
bool markersAgree(const GreyPyramid& pyramid, const Board& board, const FeatureFits& fits,
                  int polarity) {
  constexpr int kEnough = 6;
  int alike = 0;
  int unlike = 0;
  const double side = board.target().marker_m;
  for (const BoardMarker& marker : board.markers()) {
    if (alike >= kEnough + 2 * unlike) break;
    const std::optional<Homography> view =
        viewNear(marker.centre, board.points(), fits, board.pitch());
    if (!view) continue;
    const Homography square{view->matrix *
                            (Eigen::Translation2d(marker.centre) * Eigen::Scaling(side)).matrix()};
    if (!std::ranges::all_of(
            std::array<Vector2d, 4>{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}},
            [&](const Vector2d& way) { return pyramid.contains(square(0.3 * way)); }))
      continue;
    const double likeness = codeLikeness(pyramid, square, marker.code, board.target().border_cells);
    ++(polarity * likeness > 0.6 ? alike : unlike);
  }
  return alike >= 2 && alike > 2 * unlike;
}

class CodedSearch {
 public:
  CodedSearch(const GreyPyramid& pyramid, const Board& board)
      : pyramid_(&pyramid), board_(&board), fits_(board.points().size()) {}

  /// Grows from each sighting that lies where nothing is found yet. True once there is a board.
  bool growFrom(std::vector<MarkerSighting> sightings) {
    constexpr int kMostFailures = 5;
    std::ranges::stable_sort(sightings, {}, [](const MarkerSighting& sighting) {
      return std::pair(sighting.errors, -sighting.quad.shortestSide());
    });
    int failures = 0;
    for (const MarkerSighting& sighting : sightings) {
      if (failures == kMostFailures) break;
      const BoardMarker& marker = board_->markers()[sighting.id];
      if (first_ && (sighting.mirrored != first_->mirrored ||
                     sighting.quad.polarity != first_->quad.polarity || isFound(marker)))
        continue;
      const FeatureFits more = growBoard(*pyramid_, board_->points(), board_->pitch(),
                                         sighting.matches(marker.centre, board_->target().marker_m),
                                         sighting.quad.polarity);
      if (!markersAgree(*pyramid_, *board_, more, sighting.quad.polarity) || !merge(more)) {
        ++failures;
      } else if (!first_) {
        first_ = sighting;
      }
    }
    return detectionOf(fits_).corners.size() >= leastCorners(*board_);
  }

  [[nodiscard]] Detection detection() const {
    Detection detection = detectionOf(fits_);
    if (detection.corners.size() < leastCorners(*board_)) return {};
    detection.mirrored = first_.value().mirrored;
    return detection;
  }

 private:
  [[nodiscard]] bool isFound(const BoardMarker& marker) const {
    for (std::size_t i = 0; i < fits_.size(); ++i) {
      if (fits_[i] && (board_->points()[i].at - marker.centre).norm() < board_->pitch())
        return true;
    }
    return false;
  }

  /// False if they are of another copy of the board, such as a reflection.
  bool merge(const FeatureFits& more) {
    for (std::size_t i = 0; i < fits_.size(); ++i) {
      if (fits_[i] && more[i] && (fits_[i]->pixel - more[i]->pixel).norm() > 3.0) return false;
    }
    for (std::size_t i = 0; i < fits_.size(); ++i) fits_[i] = fits_[i] ? fits_[i] : more[i];
    return true;
  }

  const GreyPyramid* pyramid_;
  const Board* board_;
  FeatureFits fits_;
  std::optional<MarkerSighting> first_;
};

}  // namespace

MarkerReader readerFor(const Board& board) {
  std::vector<MarkerCode> codes;
  std::ranges::transform(board.markers(), std::back_inserter(codes), &BoardMarker::code);
  return {codes, board.target().border_cells,
          std::max(loadDictionary(board.target().dictionary).correctable_bits, 1)};
}

Detection findCodedBoard(const GreyPyramid& pyramid, const Board& board,
                         const MarkerReader& reader) {
  CodedSearch search(pyramid, board);
  searchQuads(pyramid, [&](const std::vector<Quad>& quads) {
    std::vector<MarkerSighting> sightings;
    for (const Quad& quad : quads)
      std::ranges::copy(reader.read(pyramid, quad), std::back_inserter(sightings));
    return search.growFrom(sightings);
  });
  return search.detection();
}

}  // namespace boresight
