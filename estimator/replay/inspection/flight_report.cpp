#include "estimator/replay/inspection/flight_report.h"

#include <fmt/format.h>

#include "core/report/report.h"
#include "estimator/replay/inspection/comparison.h"
#include "estimator/replay/inspection/loop_table.h"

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

}  // namespace

std::string flightReport(const LogIndex& log, std::span<const NamedRun> runs) {
  const NamedRun& run = runs.front();
  const Analysis& analysis = *run.analysis;
  Report report("Flight report");
  report.paragraph(fmt::format("{}{}, from {:.1f} to {:.1f} s: {} frames.", log.name,
                               log.simulated ? " (simulated)" : "", analysis.seconds.front(),
                               analysis.seconds.back(), analysis.seconds.size()));
  for (const Notice& notice : log.notices) report.paragraph(notice.text(), report.inks().warning);
  report.table(figuresTable(runs));
  addCharts(report, {pathChart(runs), driftChart(runs)}, 190.0);
  if (analysis.loops) report.paragraph(describeLoops(analysis));
  addEvents(report, analysis.events);

  report.heading("Consistency", 130.0);
  std::vector<Chart> charts;
  for (const NoiseVerdict& verdict : analysis.consistency) {
    report.paragraph(
        fmt::format("{} ({}).", verdict.advice(), verdict.parameter),
        verdict.fit == NoiseFit::kTooLow ? report.inks().warning : report.inks().muted);
    charts.push_back(plotChart(analysis, innovationPlot(analysis, verdict)));
  }
  addCharts(report, charts, 90.0);

  report.heading("Tracking and time", 130.0);
  charts = {predictionHistogram(analysis), stageChart(analysis)};
  for (const char* key : {"features", "error", "position_sigma", "imu_interval", "reprojection",
                          "speed", "image_flow", "parallax", "vibration", "range", "barometer"}) {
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
