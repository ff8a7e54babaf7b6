#pragma once

#include "calib/inertial/chain.h"
#include "core/base/progress.h"

// A bolometer forgets exponentially, so a moving edge trails a tail. Fitted as if it were even, the
// edge is found about a third of the time constant too far on.
namespace boresight {

/// The time constant in seconds whose undoing leaves the edges in the camera's fast views even.
/// Zero if they are already.
[[nodiscard]] double measureLag(const Capture& capture, const Chain& chain, std::size_t camera,
                                const Executor& executor);

/// The camera's track, found again in images with that lag undone. These show the scene one time
/// constant after the mean time of the recorded ones.
[[nodiscard]] BoardTrack trackWithoutLag(const Capture& capture, const Chain& chain,
                                         std::size_t camera, double lag_s, const Executor& executor,
                                         const Progress& progress);

}  // namespace boresight
