#include "workbench/report/flight_report.h"

#include <set>

#include <fmt/format.h>

#include "io/report/report.h"
#include "workbench/analysis/refinement_plots.h"
#include "workbench/doctor/examination_output.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/report/comparison.h"
#include "workbench/report/loop_table.h"

namespace boresight {
namespace {

void addCharts(Report& report, const std::vector<Chart>& charts, double height) {
  std::vector<std::pair<std::string, Figure>> row;
  for (const Chart& chart : charts) {
    if (!chart.curves.empty()) row.emplace_back(chart.title, chartFigure(chart));
    if (row.size() == 2 || (!row.empty() && &chart == &charts.back()))
      report.figures(std::exchange(row, {}), height);
  }
}

void addEvents(Report& report, const std::vector<Event>& events) {
  constexpr std::size_t kMostOfAKind = 5;
  report.heading("Events");
  const Inks inks = report.inks();
  std::map<EventKind, std::size_t> counts;
  for (const Event& event : events) {
    const std::size_t count = ++counts[event.kind];
    if (count > kMostOfAKind) continue;
    const auto [severity, remedy, parameter] = adviceFor(event.kind);
    report.paragraph(
        fmt::format("{:.2f} to {:.2f} s: {}.{}", event.start_s, event.end_s, event.message,
                    count == 1 && severity != Severity::kNote ? " " + remedy + "." : ""),
        std::array{inks.muted, inks.warning, inks.error}.at(static_cast<std::size_t>(severity)));
  }
  for (const auto& [kind, count] : counts) {
    if (count > kMostOfAKind)
      report.paragraph(fmt::format("And {} more of {}.", count - kMostOfAKind, eventTitle(kind)));
  }
  if (events.empty()) report.paragraph("None.");
}

void addExamination(Report& report, const Examination* examined) {
  report.heading("The doctor");
  if (examined == nullptr) {
    report.paragraph("It has not checked this log and this rig.");
    return;
  }
  report.paragraph(describeChecks(*examined));
  for (const Finding& finding : examined->findings) report.finding(finding);
  std::vector<Check> listed = examined->checks;
  std::vector<Chart> charts;
  // A reason is too long for a cell, and several checks may share it.
  std::set<std::string> reasons;
  for (Check& check : listed) {
    if (check.result == CheckResult::kFailed) charts.push_back(check.chart);
    if (check.result == CheckResult::kNotChecked) reasons.insert(std::exchange(check.detail, {}));
  }
  report.table(checksTable(listed));
  for (const std::string& reason : reasons)
    report.paragraph("Not checked: " + reason, report.inks().muted);
  addCharts(report, charts, 90.0);
}

void addConsistency(Report& report, const Analysis& analysis, CalibrationState calibration) {
  report.heading("Consistency", 130.0);
  std::vector<Chart> charts;
  for (const NoiseVerdict& verdict : analysis.consistency.verdicts()) {
    report.paragraph(
        noiseHeadline(verdict, calibration) + ". " + noiseRemedy(verdict, calibration),
        verdict.fit == NoiseFit::kTooLow ? report.inks().warning : report.inks().muted);
    charts.push_back(verdictChart(analysis, verdict));
  }
  addCharts(report, charts, 90.0);
}

void addRefinements(Report& report, const Analysis& analysis, const Rig& rig) {
  if (!anyRefined(analysis.refined)) return;
  report.heading("Calibration in flight", 130.0);
  report.paragraph(
      "Changes are from the rig's values. A value that was not observed is held by its prior, and "
      "has not been checked. Thin lines are one standard deviation away.");
  // The rig may have cameras that were not played; the plots name those that were.
  const Plot& first = *analysis.findPlot(refinementPlotKey(kCameraValues.front()));
  for (std::size_t i = 0; i < analysis.refined.size(); ++i) {
    const std::optional<std::size_t> camera = rig.findCamera(first.series[i].name);
    if (analysis.refined[i] && camera && rig.cameras[*camera].lens)
      report.table(refinementTable(rig.cameras[*camera], *analysis.refined[i]));
  }
  std::vector<Chart> charts;
  charts.reserve(kCameraValues.size());
  for (const CameraValue value : kCameraValues)
    charts.push_back(plotChart(analysis, *analysis.findPlot(refinementPlotKey(value))));
  addCharts(report, charts, 90.0);
}

}  // namespace

std::string flightReport(const LogIndex& log, std::span<const NamedRun> runs,
                         const Examination* examined) {
  const NamedRun& run = runs.front();
  const Analysis& analysis = *run.analysis;
  Report report("Flight report");
  report.paragraph(fmt::format("{}{}, from {:.1f} to {:.1f} s: {} frames.", log.name,
                               log.simulated ? " (simulated)" : "", analysis.seconds.front(),
                               analysis.seconds.back(), analysis.seconds.size()));
  for (const Finding& notice : log.notices) report.finding(notice);
  report.table(figuresTable(runs));
  addCharts(report, {pathChart(runs), driftChart(runs)}, 190.0);
  if (analysis.loops) report.paragraph(describeLoops(analysis));
  addExamination(report, examined);
  addEvents(report, analysis.events.all());
  addConsistency(report, analysis, calibrationStateOf(examined));
  addRefinements(report, analysis, run.rig);

  report.heading("Tracking and time", 130.0);
  std::vector<Chart> charts{predictionHistogram(analysis), stageChart(analysis)};
  for (const char* key :
       {"features", "error", "position_sigma", "imu_interval", "reprojection", "speed",
        "image_flow", "parallax", "vibration", "noise_factors", "range", "barometer"}) {
    if (const Plot* plot = analysis.findPlot(key)) charts.push_back(plotChart(analysis, *plot));
  }
  addCharts(report, charts, 100.0);

  std::vector<NamedRun> columns(runs.begin(), runs.end());
  columns.push_back({"Default", 0, run.rig, {}, nullptr});
  report.heading("Settings");
  if (const Table settings = differencesTable(columns); settings.rows.empty()) {
    report.paragraph("All are at their defaults.");
  } else {
    report.table(settings);
  }
  return report.finish();
}

}  // namespace boresight
