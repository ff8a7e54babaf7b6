#pragma once

#include "calib/camera/calibration.h"
#include "ui/widgets/image_view.h"

namespace boresight::ui {

/// A camera's picture with the corners that were found in it.
class CornerView : public ImageView {
 public:
  static constexpr double kErrorGain = 50.0;

  /// Draws each corner with its reprojection error, if it has one, over the `earlier` views'
  /// corners.
  void setCorners(std::vector<CornerResult> corners, std::vector<Vector2d> earlier = {});

 protected:
  void paintOverlay(QPainter& painter) override;

 private:
  std::vector<CornerResult> corners_;
  std::vector<Vector2d> earlier_;
};

/// The detection's corners, with zero reprojection errors.
[[nodiscard]] std::vector<CornerResult> cornersOf(const Detection& detection);

}  // namespace boresight::ui
