#include "calib/target/detector.h"

#include <algorithm>

#include "calib/target/coded_board.h"
#include "calib/target/growth.h"
#include "calib/target/plain_board.h"

namespace boresight {

Detector::Detector(const Board& board)
    : board_(&board),
      reader_(board.target().coded() ? std::make_shared<MarkerReader>(readerFor(board)) : nullptr) {
}

Detection Detector::find(const Image& image) const {
  const GreyPyramid pyramid(image);
  return reader_ ? findCodedBoard(pyramid, *board_, *reader_) : findPlainBoard(pyramid, *board_);
}

Detection Detector::findPredicted(const Image& image, const BoardPrediction& predict,
                                  const Detection& like, const Smear& smear) const {
  const GreyPyramid pyramid(image, smear);
  const std::vector<BoardPoint>& points = board_->points();
  FeatureFits fits(points.size());
  for (std::size_t id = 0; id < points.size(); ++id) {
    BoardPoint point = points[id];
    if (point.feature.kind == FeatureKind::kDisc) {
      point.feature.reach = like.disc_radius_m;
      point.feature.band = std::min(like.disc_radius_m, board_->pitch() - 2.0 * like.disc_radius_m);
    }
    fits[id] = fitFeature(pyramid, point, [&](const Vector2d& at) { return predict(point, at); },
                          {like.blur_px, 0.5});
    if (fits[id] && fits[id]->contrast * like.polarity <= 0.0) fits[id].reset();
  }
  // Keep a point only if two neighbours look alike. An occluder may resemble one point by chance,
  // but hardly its neighbours too.
  FeatureFits kept(points.size());
  for (std::size_t id = 0; id < points.size(); ++id) {
    int alike = 0;
    for (std::size_t other = 0; fits[id] && alike < 2 && other < points.size(); ++other) {
      if (other != id && fits[other] && looksLike(*fits[id], *fits[other]) &&
          (points[other].at - points[id].at).norm() < 1.5 * board_->pitch())
        ++alike;
    }
    if (alike == 2) kept[id] = fits[id];
  }
  Detection detection = detectionOf(kept);
  detection.mirrored = like.mirrored;
  detection.extent = like.extent;
  return detection;
}

}  // namespace boresight
