#pragma once

#include "calib/camera/capture.h"

namespace boresight {

/// Adds what the search has shown: unreadable images, another size of board, a mirrored one.
void judgeCapture(Capture& capture, const std::vector<std::string>& unreadable);

/// Adds a finding if the views that were paired into instants have differing timestamps.
void judgePairing(Capture& capture);

}  // namespace boresight
