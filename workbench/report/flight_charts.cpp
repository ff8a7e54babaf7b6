#include "workbench/report/flight_charts.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "io/report/csv.h"
#include "workbench/analysis/refinement_plots.h"

namespace boresight {
namespace {

constexpr std::size_t kMutedInk = 5;
/// More would draw slowly, and show no more.
constexpr std::size_t kMostCurvePoints = 1500;

Curve fromAbove(Curve curve, const std::vector<Vector3d>& positions) {
  for (std::size_t i = 0; i < positions.size(); i += positions.size() / kMostCurvePoints + 1)
    curve.points.emplace_back(positions[i].head<2>());
  return curve;
}

std::vector<Vector3d> positionsOf(const Trajectory& path, const Pose& moved_from_own = {}) {
  std::vector<Vector3d> positions;
  positions.reserve(path.size());
  for (const StampedPose& pose : path)
    positions.push_back(moved_from_own * pose.world_from_body.translation);
  return positions;
}

Curve overTime(Curve curve, const std::vector<double>& seconds, const std::vector<double>& values) {
  const std::size_t stride = 2 * values.size() / kMostCurvePoints + 1;
  for (std::size_t first = 0; first < values.size(); first += stride) {
    std::size_t low = first;
    std::size_t high = first;
    for (std::size_t i = first; i < std::min(first + stride, values.size()); ++i) {
      if (values[i] < values[low] || std::isnan(values[low])) low = i;
      if (values[i] > values[high] || std::isnan(values[high])) high = i;
    }
    curve.points.emplace_back(seconds[std::min(low, high)], values[std::min(low, high)]);
    if (low != high)
      curve.points.emplace_back(seconds[std::max(low, high)], values[std::max(low, high)]);
  }
  return curve;
}

/// The plot's key, and what its values are divided by to give the chi-square over its expected
/// value.
std::pair<std::string, double> innovationPlotOf(const std::string& source) {
  if (source == "odometry") return {"odometry_normalised", 6.0};
  if (source == "output_ekf") return {"ekf_normalised", 9.0};
  return {source + "_noise", 1.0};
}

}  // namespace

Chart plotChart(const Analysis& analysis, const Plot& plot) {
  Chart chart{fmt::format("{} ({})", plot.title, plot.unit), "s"};
  for (const Series& series : plot.series)
    chart.curves.push_back(
        overTime({series.name, chart.curves.size()}, analysis.seconds, series.values));
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    for (const std::vector<double>& edge : legibleBand(plot.series[i]))
      chart.curves.push_back(
          overTime({"", i, CurveStyle::kLine, {}, 0.35}, analysis.seconds, edge));
  }
  return chart;
}

Chart overlayChart(std::span<const NamedRun> runs, const std::string& key) {
  const Plot& plot = *runs.front().analysis->findPlot(key);
  Chart chart{fmt::format("{} ({})", plot.title, plot.unit), "s"};
  for (const NamedRun& run : runs)
    chart.curves.push_back(
        overTime({run.name, run.colour}, run.analysis->seconds, leadingSeries(*run.analysis, key)));
  return chart;
}

Table plotData(const Analysis& analysis, const Plot& plot) {
  Table table{{kPlotTimeHeading}, {}};
  for (const Series& series : plot.series) {
    const std::string& name = series.name.empty() ? plot.title : series.name;
    table.headings.push_back(fmt::format("{} [{}]", name, plot.unit));
    if (!series.deviations.empty())
      table.headings.push_back(fmt::format("{} deviation [{}]", name, plot.unit));
  }
  for (std::size_t i = 0; i < analysis.seconds.size(); ++i) {
    std::vector<std::string>& row = table.rows.emplace_back(1, csvNumber(analysis.seconds[i]));
    for (const Series& series : plot.series) {
      row.push_back(csvNumber(series.values[i]));
      if (!series.deviations.empty()) row.push_back(csvNumber(series.deviations[i]));
    }
  }
  return table;
}

Chart predictionHistogram(const Analysis& analysis) {
  Chart chart{"Prediction error (% of tracked features)", "px, from", {{"", 0, CurveStyle::kBars}}};
  const auto total = static_cast<double>(
      std::reduce(analysis.prediction_counts.begin(), analysis.prediction_counts.end()));
  for (std::size_t i = 0; i < kPredictionBins; ++i) {
    const auto bin = static_cast<double>(i);
    chart.categories.push_back(
        i == 0 ? "0"
               : fmt::format("{:.2g}", kFirstPredictionBinPx *
                                           std::pow(10.0, bin / kPredictionBinsPerDecade)));
    chart.curves[0].points.emplace_back(
        bin, 100.0 * static_cast<double>(analysis.prediction_counts.at(i)) / std::max(total, 1.0));
  }
  return chart;
}

Chart stageChart(const Analysis& analysis) {
  Chart chart{"Time per stage (ms per frame)", "", {{"", 0, CurveStyle::kBars}}};
  for (std::size_t i = 0; i < analysis.total_times.ms.size(); ++i) {
    chart.categories.push_back(kStageNames[static_cast<Stage>(i)]);
    chart.curves[0].points.emplace_back(i, analysis.perFrame(analysis.total_times.ms.at(i)));
  }
  return chart;
}

Chart verdictChart(const Analysis& analysis, const NoiseVerdict& verdict) {
  const auto [key, freedom] = innovationPlotOf(verdict.source);
  const Plot& plot = *analysis.findPlot(key);
  std::vector<double> values = plot.series.front().values;
  for (double& value : values) value = verdict.factorAt(value / freedom);
  Chart chart{verdict.title() + " errors over the assumed noise",
              "s",
              {overTime({"found", 0}, analysis.seconds, values)}};
  const auto level = [&](const char* name, std::size_t colour, double value) {
    if (std::isfinite(value) && !analysis.seconds.empty())
      chart.curves.push_back(
          {name,
           colour,
           CurveStyle::kLine,
           {{analysis.seconds.front(), value}, {analysis.seconds.back(), value}}});
  };
  level("whole flight", 2, verdict.factorAt(verdict.normalised));
  level("upper limit", 1, verdict.too_low_above);
  level("lower limit", kMutedInk, verdict.too_high_below);
  return chart;
}

std::vector<Vector3d> pathBeside(const Analysis& run, const Analysis& base) {
  if (!run.score || !base.score) return positionsOf(run.estimate);
  return positionsOf(run.estimate, base.score->estimate_from_reference *
                                       run.score->estimate_from_reference.inverse());
}

Chart pathChart(std::span<const NamedRun> runs) {
  Chart chart{.title = "Path from above (m)", .x_label = "m", .same_scale = true};
  const Analysis& base = *runs.front().analysis;
  if (!base.reference_path.empty()) {
    chart.curves.push_back(
        fromAbove({base.reference.title(), kMutedInk}, positionsOf(base.reference_path)));
  }
  for (const NamedRun& run : runs)
    chart.curves.push_back(fromAbove({run.name, run.colour}, pathBeside(*run.analysis, base)));
  if (base.loops && !base.loops->loops.empty() && runs.size() == 1) {
    const Pose aligned = base.score && base.corrected_score
                             ? base.score->estimate_from_reference *
                                   base.corrected_score->estimate_from_reference.inverse()
                             : Pose{};
    chart.curves.push_back(fromAbove({"Corrected", runs.front().colour + 2},
                                     positionsOf(base.loops->corrected, aligned)));
  }
  return chart;
}

Chart driftChart(std::span<const NamedRun> runs) {
  Chart chart{"Relative error (% of the distance)", "distance"};
  std::vector<double> distances;
  for (const NamedRun& run : runs) {
    for (const DriftBox& box : run.analysis->score.value_or(FlightScore{}).drift)
      distances.push_back(box.distance_m);
  }
  std::ranges::sort(distances);
  distances.erase(std::ranges::unique(distances).begin(), distances.end());
  for (const double metres : distances) chart.categories.push_back(fmt::format("{:g} m", metres));
  for (const NamedRun& run : runs) {
    Curve curve{run.name, run.colour, CurveStyle::kBoxes};
    for (const DriftBox& box : run.analysis->score.value_or(FlightScore{}).drift) {
      for (const double percent : box.percent)
        curve.points.emplace_back(std::ranges::find(distances, box.distance_m) - distances.begin(),
                                  percent);
    }
    if (!curve.points.empty()) chart.curves.push_back(std::move(curve));
  }
  return chart;
}

std::vector<double> leadingSeries(const Analysis& analysis, const std::string& key) {
  const Plot* plot = analysis.findPlot(key);
  if (plot == nullptr) return {};
  std::vector<double> values = plot->series.front().values;
  if (!plot->per_camera) return values;
  for (std::size_t i = 0; i < values.size(); ++i) {
    double sum = 0.0;
    double count = 0.0;
    for (const Series& series : plot->series) {
      if (std::isnan(series.values[i])) continue;
      sum += series.values[i];
      ++count;
    }
    values[i] = count > 0.0 ? sum / count : NAN;
  }
  return values;
}

}  // namespace boresight
