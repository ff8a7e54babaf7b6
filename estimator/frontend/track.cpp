#include "estimator/frontend/track.h"

#include "estimator/frontend/patch_search.h"

namespace boresight {
namespace {

constexpr float kAnchorTolerancePx = 0.02F;
constexpr float kLeastAnchorCorrelation = 0.85F;
constexpr float kFurthestAnchorShiftPx = 1.0F;
/// Stretched more than this, the anchor shows other detail than the image does.
constexpr float kMostAnchorStretch = 1.6F;

/// The least parallax, in pixels for a point one metre away, that gives a range good enough for
/// prediction.
constexpr double kLeastParallaxPxM = 4.0;

bool stretchedTooFar(const Eigen::Matrix2f& m) {
  // The singular values of a 2 x 2 matrix are the sum and the difference of these.
  const float turning = 0.5F * Eigen::Vector2f(m(0, 0) + m(1, 1), m(1, 0) - m(0, 1)).norm();
  const float shearing = 0.5F * Eigen::Vector2f(m(0, 0) - m(1, 1), m(1, 0) + m(0, 1)).norm();
  return !(turning + shearing < kMostAnchorStretch &&
           (turning - shearing) * kMostAnchorStretch > 1.0F);
}

}  // namespace

bool Track::settle(const Camera& camera, const Image& image, const Warp& found, bool use_anchor,
                   const SharedPool& anchors) {
  Warp refined{found.centre, found.linear * warp.linear};
  if (use_anchor && anchor &&
      anchor->align(image, refined, kAnchorTolerancePx) > kLeastAnchorCorrelation &&
      (refined.centre - found.centre).norm() <
          kFurthestAnchorShiftPx * (camera.modality == Modality::kThermal ? 2.0F : 1.0F)) {
    gates.since_descriptor = refined.linear * warp.linear.inverse() * gates.since_descriptor;
    warp = refined;
    if (stretchedTooFar(warp.linear)) anchor.reset();
  } else {
    gates.since_descriptor = found.linear * gates.since_descriptor;
    warp = {found.centre};
    anchor.reset();
  }
  if (use_anchor && !anchor) {
    warp.linear.setIdentity();
    anchor = anchors.make<AnchorPatch>(image, warp.centre);
  }
  return aim(camera);
}

bool Track::settleAt(const Camera& camera, const Pyramid& from, const Pyramid& to,
                     const Keypoint& found, const Warp& expected, const Params::Frontend& params,
                     const SharedPool& anchors) {
  const Image& image = to.level(0);
  Warp place{found.pixel, expected.linear};
  if (params.first_view_patches && anchor) {
    const auto from_last = [&] {
      const SearchResult result = searchPatch(from, warp.centre, to, place, 1, params);
      place = result.warp;
      return result.fate == TrackFate::kTracked &&
             (place.centre - found.pixel).norm() < found.reachPx();
    };
    const auto from_first = [&](const Eigen::Vector2f& start) {
      place = {start, expected.linear * warp.linear};
      const float correlation = anchor->align(image, place, kAnchorTolerancePx);
      place.linear *= warp.linear.inverse();
      return correlation > params.min_correlation &&
             (place.centre - found.pixel).norm() < found.reachPx();
    };
    if (!(missed == 0 && from_last()) && !from_first(found.pixel) && !from_first(expected.centre))
      return false;
  }
  Track moved = *this;
  if (!insideBorder(image, place.centre) ||
      !moved.settle(camera, image, place, params.first_view_patches, anchors))
    return false;
  *this = std::move(moved);
  keypoint = std::make_shared<const Keypoint>(found);
  missed = 0;
  return true;
}

bool Track::aim(const Camera& camera) {
  if (!camera.lens) return true;
  readout_share = camera.readoutShare(warp.centre.y());
  const std::optional<Vector3d> ray =
      camera.lens->unproject(warp.centre.cast<double>(), &pixel_by_bearing);
  if (ray) bearing = *ray;
  return ray.has_value();
}

bool Track::matchesAnchor(const Image& image, const Warp& found) const {
  constexpr float kCloseCorrelation = 0.93F;
  Warp refined{found.centre, found.linear * warp.linear};
  return anchor && anchor->align(image, refined, kAnchorTolerancePx) > kCloseCorrelation &&
         (refined.centre - found.centre).norm() < kFurthestAnchorShiftPx;
}

double Track::rangeFrom(const Vector3d& other_bearing, const Pose& here_from_there) {
  const Vector3d at_infinity = here_from_there.rotation * other_bearing;
  const Vector2d slope = pixel_by_bearing * here_from_there.translation;
  const double from_there = std::max(
      0.0, -slope.dot(pixel_by_bearing * at_infinity) / std::max(slope.squaredNorm(), 1e-12));
  const Vector3d point = at_infinity + from_there * here_from_there.translation;
  if (slope.norm() > kLeastParallaxPxM) inverse_range = from_there / point.norm();
  return (pixel_by_bearing * point.normalized()).norm();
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
