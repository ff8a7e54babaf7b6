#pragma once

#include <span>

#include "estimator/frontend/track.h"

namespace boresight {

/// Holds back features that stay on their pixel although the gyroscope's rotation should have moved
/// them and other features do move. Such a feature is on the airframe, or is dirt or a projector's
/// dot; even a scene point at infinity would move. It is still tracked, so that nothing new is
/// detected there, and is released if it moves.
///
/// `before` holds where each track was in the last image, and `outcomes` has an entry for each.
void gateFixedFeatures(std::span<Track> tracks, std::span<const Eigen::Vector2f> before,
                       const Quaterniond& now_from_before, std::span<TrackReport> outcomes);

}  // namespace boresight
