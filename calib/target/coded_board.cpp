#include "calib/target/coded_board.h"

#include <algorithm>

#include "calib/target/growth.h"

namespace boresight {
namespace {

/// Checks the grown board against the other markers' codes. A misread marker also grows into a
/// whole board, but shifted by some cells, so that the others do not match.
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

  /// Grows the board from each decoded marker where nothing is found yet. Returns whether there are
  /// now enough corners.
  bool growFrom(std::vector<MarkerDecoding> decodings) {
    constexpr int kMostFailures = 5;
    std::ranges::stable_sort(decodings, {}, [](const MarkerDecoding& decoding) {
      return std::pair(decoding.errors, -decoding.quad.shortestSide());
    });
    int failures = 0;
    for (const MarkerDecoding& decoding : decodings) {
      if (failures == kMostFailures) break;
      const BoardMarker& marker = board_->markers()[decoding.id];
      if (first_ && (decoding.mirrored != first_->mirrored ||
                     decoding.quad.polarity != first_->quad.polarity || isFound(marker)))
        continue;
      const FeatureFits more = growBoard(*pyramid_, board_->points(), board_->pitch(),
                                         decoding.matches(marker.centre, board_->target().marker_m),
                                         decoding.quad.polarity);
      if (!markersAgree(*pyramid_, *board_, more, decoding.quad.polarity) || !merge(more)) {
        ++failures;
      } else if (!first_) {
        first_ = decoding;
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

  /// Adds the fits, unless they belong to another copy of the board, such as a reflection.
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
  std::optional<MarkerDecoding> first_;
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
    std::vector<MarkerDecoding> decodings;
    for (const Quad& quad : quads)
      std::ranges::copy(reader.read(pyramid, quad), std::back_inserter(decodings));
    return search.growFrom(decodings);
  });
  return search.detection();
}

}  // namespace boresight
