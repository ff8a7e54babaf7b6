#pragma once

#include <optional>
#include <vector>

#include "core/geometry/rotation.h"
#include "io/board/dictionary.h"
#include "io/board/target.h"

namespace boresight {

using Eigen::Vector2i;

enum class FeatureKind : std::uint8_t {
  kCrossing,  ///< Two dark quadrants meet two light ones.
  kCorner,    ///< One dark quadrant.
  kDisc,
};

/// What the print looks like around a point. Lengths are in the board's units.
struct Feature {
  FeatureKind kind = FeatureKind::kCrossing;
  Vector2d toward_dark = Vector2d::Ones();  ///< The signs of a dark quadrant.
  double reach = 0.0;                       ///< How far its edges run undisturbed; a disc's radius.
  double band = 0.0;                        ///< How far from them nothing else is printed.
};

struct BoardPoint {
  Vector2d at;
  Feature feature;
  /// For a marker's corner, its offset from the marker's centre. It moves along this if the markers
  /// are larger than stated.
  Vector2d spread = Vector2d::Zero();
  /// On a board without markers, its place in a lattice whose unit steps lead to nearest
  /// neighbours.
  Vector2i cell = Vector2i::Zero();
};

struct BoardMarker {
  int id = 0;
  Vector2d centre;
  Vector2i cell;    ///< Its column from the left and its row from the bottom.
  MarkerCode code;  ///< As it appears when the board is upright.
  int turns = 0;    ///< The quarter turns that take the dictionary's picture to `code`.
};

/// A target's geometry, in metres from its centre. Seen from the printed side x runs right, y up
/// and z towards the viewer.
class Board {
 public:
  explicit Board(Target target);

  [[nodiscard]] const Target& target() const { return target_; }
  /// By corner id.
  [[nodiscard]] const std::vector<BoardPoint>& points() const { return points_; }
  [[nodiscard]] const std::vector<BoardMarker>& markers() const { return markers_; }
  /// The distance from one cell to the next.
  [[nodiscard]] double pitch() const { return pitch_; }
  /// Half the size of the points' bounding box.
  [[nodiscard]] const Vector2d& halfSize() const { return half_size_; }
  /// The step on the board for a step in a point's `cell`.
  [[nodiscard]] const Matrix2d& lattice() const { return lattice_; }
  [[nodiscard]] std::optional<int> pointAt(const Vector2i& cell) const;
  /// For a chessboard or ChArUco board. Squares are counted from the top left.
  [[nodiscard]] bool isDarkSquare(int column, int row) const;

 private:
  void addMarkerGrid();
  void addSquares();
  void addCircles();
  void indexCells();

  Target target_;
  std::vector<BoardPoint> points_;
  std::vector<BoardMarker> markers_;
  double pitch_ = 0.0;
  Vector2d half_size_ = Vector2d::Zero();
  Matrix2d lattice_ = Matrix2d::Identity();
  Eigen::AlignedBox2i cells_;
  Eigen::MatrixXi point_by_cell_;
};

}  // namespace boresight
