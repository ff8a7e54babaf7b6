#include "workbench/analysis/refinement_plots.h"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/rig/value_units.h"

namespace boresight {

std::string refinementPlotKey(CameraValue value) { return "refined_" + kCameraValueNames[value]; }

std::vector<Plot> refinementPlots(const Rig& rig, std::span<const FrameDigest> frames) {
  constexpr PerCameraValue<const char*> kTitles{
      {"Time offset less the rig's", "Readout less the rig's", "Turn from the rig's",
       "Shift from the rig's", "Focal length less the rig's", "Principal point from the rig's"}};
  std::vector<Plot> plots;
  if (std::ranges::none_of(frames, anyRefined, &FrameDigest::refined)) return plots;
  for (const CameraValue value : kCameraValues) {
    const ValueUnit& unit = kValueUnits[value];
    Plot plot{refinementPlotKey(value), kTitles[value], unit.shown_unit, {}, true};
    for (std::size_t camera = 0; camera < rig.cameras.size(); ++camera) {
      const std::vector<double> none(frames.size(), NAN);
      Series series{rig.cameras[camera].name, none, none};
      for (std::size_t i = 0; i < frames.size(); ++i) {
        if (camera >= frames[i].refined.size() || !frames[i].refined[camera]) continue;
        const RefinedCamera& refined = *frames[i].refined[camera];
        series.values[i] = unit.shown_per_unit * changeOf(value, rig.cameras[camera], refined);
        series.deviations[i] = unit.shown_per_unit * refined.deviation[value];
      }
      plot.series.push_back(std::move(series));
    }
    plots.push_back(std::move(plot));
  }
  return plots;
}

std::vector<std::vector<double>> deviationBand(const Series& series) {
  if (series.deviations.empty()) return {};
  std::vector<std::vector<double>> band(2, series.values);
  for (std::size_t i = 0; i < series.values.size(); ++i) {
    band[0][i] -= series.deviations[i];
    band[1][i] += series.deviations[i];
  }
  return band;
}

std::vector<std::vector<double>> legibleBand(const Series& series) {
  std::vector<double> known;
  double widest = 0.0;
  for (std::size_t i = 0; i < series.deviations.size(); ++i) {
    if (!std::isfinite(series.values[i] + series.deviations[i])) continue;
    known.push_back(series.deviations[i]);
    widest = std::max(widest, std::abs(series.values[i]));
  }
  widest = std::max(widest, 5.0 * median(known));
  Series narrow = series;
  std::ranges::replace_if(narrow.deviations, [widest](double one) { return one > widest; }, NAN);
  return deviationBand(narrow);
}

}  // namespace boresight
