#pragma once

#include "workbench/analysis/analysis.h"

namespace boresight {

/// The key of that value's plot.
[[nodiscard]] std::string refinementPlotKey(CameraValue value);

/// One plot for each CameraValue: each camera's change from the rig's value, with its standard
/// deviation. Empty if no frame has refined a camera.
[[nodiscard]] std::vector<Plot> refinementPlots(const Rig& rig,
                                                std::span<const FrameDigest> frames);

/// The lines one deviation below and above a series; none if it has no deviations.
[[nodiscard]] std::vector<std::vector<double>> deviationBand(const Series& series);

/// The same, but NaN while the lines are so far apart that the series would look flat between them.
[[nodiscard]] std::vector<std::vector<double>> legibleBand(const Series& series);

}  // namespace boresight
