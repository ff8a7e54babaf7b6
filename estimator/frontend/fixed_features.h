#pragma once

#include <span>

#include "estimator/frontend/track.h"

namespace boresight {

/// Holds back each feature that stays on its pixel although the gyroscope's turn should have moved
/// it, and other features do move. That is the airframe, dirt or a projector's dot, and never a
/// point of the scene, however far. It is still followed, so that nothing new is detected there,
/// and is let go again if it moves.
///
/// `before` holds where each track was in the last image, and `outcomes` has an entry for each.
void gateFixedFeatures(std::span<Track> tracks, std::span<const Eigen::Vector2f> before,
                       const Quaterniond& now_from_before, std::span<TrackReport> outcomes);

}  // namespace boresight
