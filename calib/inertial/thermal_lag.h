#pragma once

#include "calib/inertial/board_track.h"
#include "calib/inertial/chain.h"
#include "core/base/progress.h"

// A bolometer is a first-order low-pass filter, so a moving edge trails an exponential tail. A
// symmetric edge model then finds it about a third of the time constant ahead of its mean position.
namespace boresight {

/// Estimates the time constant in seconds, as that whose deconvolution makes the edges in the
/// camera's fast views symmetric. Zero if they already are.
[[nodiscard]] double measureLag(const Capture& capture, const Chain& chain, std::size_t camera,
                                const Executor& executor);

/// The camera's track, found again in images with that lag undone. These show the scene one time
/// constant after the mean time of the recorded ones.
[[nodiscard]] BoardTrack trackWithoutLag(const Capture& capture, const Chain& chain,
                                         std::size_t camera, double lag_s, const Executor& executor,
                                         const Progress& progress);

}  // namespace boresight
