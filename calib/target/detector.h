#pragma once

#include <functional>
#include <memory>

#include "calib/target/detection.h"
#include "calib/target/smear.h"
#include "core/image/image.h"

namespace boresight {

class MarkerReader;

/// Where a place on the board, near one of its points, appears in an image.
using BoardPrediction = std::function<std::optional<Vector2d>(const BoardPoint&, const Vector2d&)>;

/// Finds one board in images of any depth and polarity. Any thread may use it.
class Detector {
 public:
  /// It keeps a reference to the board.
  explicit Detector(const Board& board);

  [[nodiscard]] Detection find(const Image& image) const;

  /// Looks for every point where it is predicted. The prediction also unwarps
  /// each one, which makes this more exact than `find`. `like` gives polarity, blur and radius. A
  /// smear is undone first.
  [[nodiscard]] Detection findPredicted(const Image& image, const BoardPrediction& predict,
                                        const Detection& like, const Smear& smear = {}) const;

 private:
  const Board* board_;
  std::shared_ptr<const MarkerReader> reader_;
};

}  // namespace boresight
