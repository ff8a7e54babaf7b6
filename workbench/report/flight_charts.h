#pragma once

#include <memory>
#include <span>

#include "io/report/chart.h"
#include "workbench/analysis/analysis.h"

namespace boresight {

/// One run of a log, with what it was run with.
struct NamedRun {
  std::string name;
  std::size_t colour = 0;
  Rig rig;
  Params params;
  std::shared_ptr<const Analysis> analysis;
};

/// A long flight is thinned to the lowest and highest value of each short stretch.
[[nodiscard]] Chart plotChart(const Analysis& analysis, const Plot& plot);
inline constexpr const char* kPlotTimeHeading = "time [s]";
/// A column of time, and one for each series and for its deviations.
[[nodiscard]] Table plotData(const Analysis& analysis, const Plot& plot);

[[nodiscard]] Chart predictionHistogram(const Analysis& analysis);
[[nodiscard]] Chart stageChart(const Analysis& analysis);
/// The innovations behind a verdict, as the noise that they show over the assumed one, with that
/// of the whole flight and the limits that it is judged by.
[[nodiscard]] Chart verdictChart(const Analysis& analysis, const NoiseVerdict& verdict);

/// The positions of `run` in the world frame of `base`. They are aligned through the reference if
/// both runs have a score, and are otherwise unchanged.
[[nodiscard]] std::vector<Vector3d> pathBeside(const Analysis& run, const Analysis& base);

/// The paths seen from above, with the first run's reference.
[[nodiscard]] Chart pathChart(std::span<const NamedRun> runs);
/// Box plots of the relative error against distance. Without curves if there is no reference path.
[[nodiscard]] Chart driftChart(std::span<const NamedRun> runs);
/// The mean over a plot's cameras, or else its first series; empty if the run lacks that plot.
[[nodiscard]] std::vector<double> leadingSeries(const Analysis& analysis, const std::string& key);
/// The `leadingSeries` of each run in one chart. The first run must have the plot.
[[nodiscard]] Chart overlayChart(std::span<const NamedRun> runs, const std::string& key);

}  // namespace boresight
