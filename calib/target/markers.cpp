#include "calib/target/markers.h"

#include <bit>
#include <utility>

#include <Eigen/Dense>

namespace boresight {
namespace {

/// Reads the cells of a marker, counted from its top left with the border included.
class CellSampler {
 public:
  CellSampler(const GreyPyramid& pyramid, const Homography& view, int cells)
      : pyramid_(&pyramid),
        view_(view),
        cells_(cells),
        level_(pyramid.levelFor(view.jacobian(Vector2d::Zero()).colwise().norm().minCoeff() / cells,
                                3.5)) {}

  [[nodiscard]] Vector2d centre(double column, double row) const {
    return {(column + 0.5) / cells_ - 0.5, 0.5 - (row + 0.5) / cells_};
  }
  [[nodiscard]] double operator()(double column, double row) const {
    return pyramid_->sample(level_, view_(centre(column, row)));
  }

 private:
  const GreyPyramid* pyramid_;
  Homography view_;
  int cells_;
  int level_;
};

/// The cells inside the border, if the quad has a border and cells of both shades.
std::optional<std::uint64_t> readCells(const GreyPyramid& pyramid, const Quad& quad, int side,
                                       int border) {
  const int cells = side + 2 * border;
  const std::optional<Homography> view =
      fitHomography(MarkerDecoding{.quad = quad}.matches(Vector2d::Zero(), 1.0));
  if (!view) return std::nullopt;
  const CellSampler sample(pyramid, *view, cells);
  // The middle of the border gives the dark level, with its slope; just outside is the light one.
  const double inset = 0.5 * (border - 1);
  Matrix3d normal = Matrix3d::Zero();
  Vector3d gradient = Vector3d::Zero();
  std::vector<std::pair<Vector3d, double>> rim;
  double contrast = 0.0;
  for (int i = border; i < side + border; ++i) {
    for (const auto& [edge, out] : {std::pair(inset, -0.9), {cells - 1 - inset, cells - 0.1}}) {
      for (const Vector2d& cell : {Vector2d(i, edge), Vector2d(edge, i)}) {
        const auto& [at, grey] = rim.emplace_back(sample.centre(cell.x(), cell.y()).homogeneous(),
                                                  quad.polarity * sample(cell.x(), cell.y()));
        normal += at * at.transpose();
        gradient += at * grey;
        contrast -= grey / (4 * side);
      }
      contrast += quad.polarity * (sample(i, out) + sample(out, i)) / (4 * side);
    }
  }
  const Vector3d dark = normal.inverse() * gradient;
  Eigen::ArrayXd greys(side * side);
  for (int i = 0; i < side * side; ++i) {
    const Eigen::Vector2i cell(border + i % side, border + i / side);
    greys[i] = quad.polarity * sample(cell.x(), cell.y()) -
               dark.dot(sample.centre(cell.x(), cell.y()).homogeneous());
  }
  if (!(contrast > 0.0 && greys.maxCoeff() > 0.4 * contrast)) return std::nullopt;
  double threshold = 0.5 * greys.maxCoeff();
  for (int round = 0; round < 2; ++round) {
    const Eigen::ArrayXd light = (greys > threshold).cast<double>();
    threshold = 0.5 * ((light * greys).sum() / light.sum() +
                       ((1.0 - light) * greys).sum() / ((1.0 - light).sum() + 1.0));
  }
  if (std::ranges::count_if(rim, [&](const auto& cell) {
        return std::abs(cell.second - dark.dot(cell.first)) > 0.8 * threshold;
      }) > 1)
    return std::nullopt;
  std::uint64_t bits = 0;
  for (const double grey : greys) bits = bits << 1U | (grey > threshold ? 1U : 0U);
  return bits;
}

}  // namespace

std::array<PlaneMatch, 4> MarkerDecoding::matches(const Vector2d& centre, double side) const {
  const auto match = [&](std::size_t corner, double x, double y) {
    return PlaneMatch{centre + 0.5 * side * Vector2d(x, y), quad.corners[corner]};
  };
  return {match(0, -1, -1), match(1, 1, -1), match(2, 1, 1), match(3, -1, 1)};
}

MarkerReader::MarkerReader(std::span<const MarkerCode> codes, int border_cells,
                           int correctable_bits)
    : side_(codes.front().side),
      border_(border_cells),
      most_errors_(std::min(correctable_bits, 3)) {
  appearances_.reserve(8 * codes.size());
  for (const MarkerCode& code : codes) {
    for (MarkerCode shown : {code, code.mirrored()}) {
      for (int turns = 0; turns < 4; ++turns)
        appearances_.push_back(std::exchange(shown, shown.turned(1)).bits);
    }
  }
}

std::vector<MarkerDecoding> MarkerReader::read(const GreyPyramid& pyramid, const Quad& quad) const {
  std::vector<MarkerDecoding> decodings;
  const std::optional<std::uint64_t> bits = readCells(pyramid, quad, side_, border_);
  int fewest = most_errors_;
  for (std::size_t i = 0; bits && i < appearances_.size(); ++i) {
    const int errors = std::popcount(appearances_[i] ^ *bits);
    if (errors > fewest) continue;
    if (errors < std::exchange(fewest, errors)) decodings.clear();
    MarkerDecoding& decoding =
        decodings.emplace_back(static_cast<int>(i / 8), errors, i % 8 >= 4, quad);
    // Each turn takes the code's lower left one corner on; a mirror reverses the others.
    for (std::size_t corner = 0; corner < 4; ++corner)
      decoding.quad.corners[corner] =
          quad.corners[(i + (decoding.mirrored ? 4 - corner : corner)) % 4];
  }
  return decodings;
}

double codeLikeness(const GreyPyramid& pyramid, const Homography& view, const MarkerCode& code,
                    int border_cells) {
  const CellSampler sample(pyramid, view, code.side + 2 * border_cells);
  Eigen::MatrixX2d pairs(code.side * code.side, 2);
  for (int i = 0; i < pairs.rows(); ++i) {
    const int column = i % code.side;
    const int row = i / code.side;
    pairs.row(i) << sample(border_cells + column, border_cells + row),
        code.white(column, row) ? 1.0 : 0.0;
  }
  pairs.rowwise() -= pairs.colwise().mean().eval();
  return pairs.col(0).normalized().dot(pairs.col(1).normalized());
}

}  // namespace boresight
