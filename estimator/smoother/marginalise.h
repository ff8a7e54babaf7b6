#pragma once

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Marginalises the oldest frame, folding every factor that touches it into the prior exactly once.
///
/// A landmark anchored there is marginalised too, unless it is still tracked. Up to
/// `most_persistent` tracked ones stay as unknowns of the prior, re-anchored in the newest frame;
/// the others restart from their newest observations.
///
/// False if the marginalised unknowns are not determined. The window is then unusable.
[[nodiscard]] bool marginaliseOldest(Window& window, const CostModel& model,
                                     std::size_t most_persistent);

/// Adds process noise to the calibration in the prior. Each column of `deviations` is one
/// independent random step of the stacked corrections: its direction times its standard deviation.
void loosenPrior(Window& window, const Eigen::MatrixXd& deviations);

/// Moves the world's origin to `origin`. Rotation errors act about the origin, so the equations are
/// well conditioned only while it is near.
void moveOrigin(Window& window, const Vector3d& origin);

/// The Jacobians of a landmark's point in its old anchor with respect to its point in the new
/// anchor and to the new host's pose. The one for the old host's pose is -`by_new_host`.
struct AnchorChange {
  Matrix3d by_point;
  Eigen::Matrix<double, 3, kPoseSize> by_new_host;
};

/// Anchors the landmark at one camera of the newest frame without moving it.
AnchorChange anchorInNewest(const Window& window, Landmark& landmark, std::size_t camera);

}  // namespace boresight
