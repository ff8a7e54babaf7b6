#pragma once

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Removes the oldest frame, folding into the prior every factor that touches it, each exactly
/// once.
///
/// A landmark anchored there goes with it, unless it is still tracked. Up to `most_persistent` of
/// those stay, as part of the prior and anchored anew in the newest frame; the rest start again
/// from their newest sightings.
///
/// False if the factors do not determine what leaves. The window is then of no further use.
[[nodiscard]] bool marginaliseOldest(Window& window, const CostModel& model,
                                     std::size_t most_persistent);

/// Lets the cameras' corrections, all in a row, take random steps since the prior was made. Each
/// column gives one step's direction and standard deviation.
void loosenPrior(Window& window, const Eigen::MatrixXd& deviations);

/// Moves the world's origin to `origin`. Errors are turns about the origin, so the equations are
/// well conditioned only while it is near.
void moveOrigin(Window& window, const Vector3d& origin);

/// The Jacobians of a landmark's point in its old anchor by its point in the new one and by the new
/// host's pose. That by the old host's pose is the negative of the latter.
struct AnchorChange {
  Matrix3d by_point;
  Eigen::Matrix<double, 3, kPoseSize> by_new_host;
};

/// Anchors the landmark at one camera of the newest frame without moving it.
AnchorChange anchorInNewest(const Window& window, Landmark& landmark, std::size_t camera);

}  // namespace boresight
