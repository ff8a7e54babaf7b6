#pragma once

#include <QString>

#include "estimator/report.h"

namespace boresight::ui {

/// What became of the track in its frame, and why.
[[nodiscard]] QString describeTrack(const TrackReport& track);
/// How many tracks each gate dropped or held back; empty if none did.
[[nodiscard]] QString describeGates(const CameraReport& report);

}  // namespace boresight::ui
