#include "estimator/frontend/track.h"

namespace boresight {
namespace {

constexpr float kAnchorTolerancePx = 0.02F;
constexpr float kLeastAnchorCorrelation = 0.85F;
constexpr float kFurthestAnchorShiftPx = 1.0F;
/// Stretched more than this, the anchor shows other detail than the image does.
constexpr float kMostAnchorStretch = 1.6F;

bool stretchedTooFar(const Eigen::Matrix2f& m) {
  // The singular values of a 2 x 2 matrix are the sum and the difference of these.
  const float turning = 0.5F * Eigen::Vector2f(m(0, 0) + m(1, 1), m(1, 0) - m(0, 1)).norm();
  const float shearing = 0.5F * Eigen::Vector2f(m(0, 0) - m(1, 1), m(1, 0) + m(0, 1)).norm();
  return !(turning + shearing < kMostAnchorStretch &&
           (turning - shearing) * kMostAnchorStretch > 1.0F);
}

}  // namespace

bool Track::settle(const Camera& camera, const Image& image, const Warp& found, bool use_anchor) {
  Warp refined{found.centre, found.linear * warp.linear};
  if (use_anchor && anchor &&
      anchor->align(image, refined, kAnchorTolerancePx) > kLeastAnchorCorrelation &&
      (refined.centre - found.centre).norm() < kFurthestAnchorShiftPx) {
    warp = refined;
    if (stretchedTooFar(warp.linear)) anchor.reset();
  } else {
    warp = {found.centre};
    anchor.reset();
  }
  if (use_anchor && !anchor) {
    warp.linear.setIdentity();
    anchor = std::make_shared<const AnchorPatch>(image, warp.centre);
  }
  if (!camera.lens) return true;
  const std::optional<Vector3d> ray =
      camera.lens->unproject(warp.centre.cast<double>(), &pixel_by_bearing);
  if (ray) bearing = *ray;
  return ray.has_value();
}

std::optional<Warp> Track::seenFrom(const Camera& camera, const Pose& there_from_here,
                                    double at_inverse_range) const {
  const Matrix3d rotation = there_from_here.rotation.toRotationMatrix();
  Matrix23d pixel_by_point;
  const std::optional<Vector2d> pixel = camera.lens.value().project(
      rotation * bearing + there_from_here.translation * at_inverse_range, &pixel_by_point);
  if (!pixel) return std::nullopt;
  return Warp{pixel->cast<float>(),
              (pixel_by_point * rotation * bearingByPixel(pixel_by_bearing)).cast<float>()};
}

}  // namespace boresight
