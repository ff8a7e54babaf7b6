#pragma once

#include <span>

#include "core/params/params.h"
#include "estimator/frontend/track.h"
#include "estimator/measurement/exposure.h"

// Checks of tracks that the patch search has accepted (Stone, Petersen and Peterson, 2026). Each
// writes its verdicts into `outcomes`, which has an entry for every track.

namespace boresight {

/// The magnitude of the 5 x 5 Sobel gradient, in grey levels per pixel.
[[nodiscard]] float sobelGradient(const Image& level, const Eigen::Vector2i& pixel);

/// `before` holds where each track was in the last image.
void gateFixedPattern(std::span<Track> tracks, std::span<const Eigen::Vector2f> before,
                      std::span<TrackReport> outcomes);

/// `renew` makes this image the reference.
void gateDescriptors(std::span<Track> tracks, const Pyramid& pyramid, bool renew,
                     const Params::Gates& params, std::span<TrackReport> outcomes);

/// Two-point RANSAC: the gyroscope gives the rotation, so only the direction of travel is
/// estimated, and neither flat ground nor a hover is degenerate.
void gateEpipolar(std::span<Track> tracks, const Quaterniond& now_from_before, bool renew,
                  const Params::Gates& params, std::span<TrackReport> outcomes,
                  const Shutter& shutter = {});

}  // namespace boresight
