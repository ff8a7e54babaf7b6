#pragma once

#include <memory>
#include <optional>

#include "core/base/shared_pool.h"
#include "core/params/params.h"
#include "core/rig/rig.h"
#include "estimator/frontend/descriptor.h"
#include "estimator/keypoint.h"
#include "estimator/pixels/patch.h"
#include "estimator/report.h"

namespace boresight {

/// What the gates remember of a track.
struct GateMemory {
  std::optional<Descriptor> descriptor;
  Eigen::Matrix2f since_descriptor = Eigen::Matrix2f::Identity();  ///< The patch's warp since then.
  /// The bearing in the reference image at the middle row's time, rotated into the current camera
  /// frame.
  std::optional<Vector3d> reference_bearing;
  std::uint8_t epipolar_failures = 0;  ///< A bit for each recent image.
  bool held = false;                   ///< It is withheld from the back end in this image.
  Eigen::Vector2f stuck_at = Eigen::Vector2f::Zero();
  float flow_while_stuck_px = 0.0F;
  /// The flow that rotation alone would have caused.
  Eigen::Vector2f turn_while_stuck_px = Eigen::Vector2f::Zero();
  bool fixed = false;  ///< It has proved fixed in the image.
};

/// A feature as one camera follows it.
struct Track {
  TrackId id = 0;
  std::uint32_t age = 0;
  /// Its position, and how the anchor's patch is distorted there.
  Warp warp;
  std::shared_ptr<const AnchorPatch> anchor;
  /// The bearing of its position and the lens's Jacobian there; unset for a camera without a lens.
  Vector3d bearing = Vector3d::UnitZ();
  Matrix23d pixel_by_bearing = Matrix23d::Zero();
  double readout_share = 0.0;  ///< Camera::readoutShare of its row.
  std::optional<double> inverse_range;
  /// Its motion from the image before, or a neighbour's while it is new.
  Eigen::Vector2f last_step = Eigen::Vector2f::Zero();
  GateMemory gates;
  /// For a front end that matches keypoints: the last keypoint matched, and the images missed
  /// since.
  std::shared_ptr<const Keypoint> keypoint;
  std::uint32_t missed = 0;

  /// Moves the track to `found`, a match of the patch at its last position. If `use_anchor`, it
  /// refines that against the anchor (first-view) patch, and replaces an anchor that no longer fits
  /// with one allocated from `anchors`. False if the position lies outside the lens's valid region.
  bool settle(const Camera& camera, const Image& image, const Warp& found, bool use_anchor,
              const SharedPool& anchors);

  /// As `settle`, starting from a matched keypoint, which is accurate to a few pixels. `from` is
  /// the previous image, and `expected` the predicted warp. Also false if the patch fits nowhere
  /// near the keypoint.
  bool settleAt(const Camera& camera, const Pyramid& from, const Pyramid& to, const Keypoint& found,
                const Warp& expected, const Params::Frontend& params, const SharedPool& anchors);

  /// Sets the bearing from the position. False outside the lens's valid region.
  bool aim(const Camera& camera);

  /// Whether the anchor fits closely at `found`.
  [[nodiscard]] bool matchesAnchor(const Image& image, const Warp& found) const;

  /// Triangulates the range from a bearing of the same feature at another pose, if there is enough
  /// parallax. Returns the track's distance from that bearing's epipolar curve, in pixels.
  double rangeFrom(const Vector3d& other_bearing, const Pose& here_from_there);

  /// Predicts the patch's position and affine warp in `camera` at another pose, for the given
  /// inverse range. Empty outside the lens's valid region.
  [[nodiscard]] std::optional<Warp> seenFrom(const Camera& camera, const Pose& there_from_here,
                                             double at_inverse_range) const;
};

}  // namespace boresight
