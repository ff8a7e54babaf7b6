#include "workbench/tune/tune_presentation.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/report/csv.h"
#include "io/report/report.h"

namespace boresight {
namespace {

constexpr const char* kSearchKind = "search";

std::string errorText(const std::optional<TrialFigures>& figures, const char* unit = "") {
  if (!figures) return "-";
  if (!std::isfinite(figures->error_m)) return "failed";
  return (figures->error_m < 100.0 ? fmt::format("{:.3g}", figures->error_m)
                                   : fmt::format("{:.0f}", figures->error_m)) +
         unit;
}

std::string changeText(const std::vector<std::optional<TrialFigures>>& figures, std::size_t best) {
  if (!figures[0] || !std::isfinite(figures[0].value().error_m))
    return errorText(figures[best], " m") + (figures[0] ? ", where the start failed" : "");
  return errorText(figures[best], " m") + " against the start's " + errorText(figures[0], " m");
}

/// The verdict when the starting parameters are the best trial.
Finding judgeStart(const TuneResult& result) {
  const double error_m = result.searched[0].value().error_m;
  if (result.held_out[0] && !std::isfinite(result.held_out[0].value().error_m))
    return {Severity::kWarning, kSearchKind,
            "No trial is better than the start, which fails on what was held out. Replay that part "
            "to see why."};
  const auto alike = std::ranges::count_if(result.ranking, [&](std::size_t trial) {
    return result.searched[trial].value().error_m == error_m;
  });
  if (alike > 1 && alike == std::ssize(result.trials))
    return {Severity::kWarning, kSearchKind,
            "Every trial has the start's error: the searched parameters change nothing here. Is "
            "their stage switched on?"};
  return {Severity::kNote, kSearchKind, "No trial is better than the start."};
}

Finding judgeTrials(const TunePlan& plan, const TuneResult& result) {
  if (result.ranking.empty()) {
    return {Severity::kError, kSearchKind,
            std::ranges::none_of(result.searched, &std::optional<TrialFigures>::has_value)
                ? "No trial has been run yet."
                : "No trial flew the whole log. Give it more seconds of flight, or ask the doctor "
                  "about the log and the rig."};
  }
  const auto cost = [&](std::size_t trial) { return result.searched[trial].value().cpu_ms; };
  if (!result.best) {
    return {Severity::kError, kSearchKind,
            fmt::format("No trial is within {:g} ms per frame; the cheapest takes {:.2f}. Raise "
                        "the budget, or allow fewer features.",
                        plan.budget_ms.value_or(0.0), cost(result.ranking.front()))};
  }
  const std::size_t best = *result.best;
  if (best == 0) return judgeStart(result);
  const std::string found = fmt::format("Trial {} is the best, at {:.2f} ms per frame: {}.", best,
                                        cost(best), changeText(result.searched, best));
  if (std::ranges::none_of(plan.parts, &TunePart::held_out))
    return {Severity::kWarning, kSearchKind,
            found + " Nothing could be held out, so check it on another log."};
  const std::optional<TrialFigures>& before = result.held_out[0];
  const std::optional<TrialFigures>& after = result.held_out[best];
  if (!before || !after)
    return {Severity::kWarning, kSearchKind,
            found + " It is not yet checked on what was held out."};
  const std::string checked = found + " Held out: " + changeText(result.held_out, best) + ".";
  if (after->error_m < before->error_m) return {Severity::kNote, kSearchKind, checked};
  const bool start_too_costly = plan.budget_ms && result.searched[0] && cost(0) > *plan.budget_ms;
  if (start_too_costly && std::isfinite(after->error_m))
    return {Severity::kNote, kSearchKind, checked + " That is the price of the budget."};
  return {Severity::kWarning, kSearchKind,
          checked + " The gain does not hold up, so keep the start, or search on more logs."};
}

}  // namespace

Finding judgeSearch(const TunePlan& plan, const TuneResult& result) {
  Finding verdict = judgeTrials(plan, result);
  const double deviation_m = plan.parts.front().reference.deviation_m;
  if (result.best &&
      result.searched[*result.best].value().error_m < kRankedFromDeviations * deviation_m) {
    verdict.severity = std::max(verdict.severity, Severity::kWarning);
    verdict.message += fmt::format(
        " The batch estimate is itself uncertain by {:.3f} m, so errors this small are ranked only "
        "roughly.",
        deviation_m);
  }
  if (!plan.rig_faults.empty()) {
    verdict.severity = std::max(verdict.severity, Severity::kWarning);
    verdict.message += " It was searched with a rig that the doctor finds faulty.";
  }
  return verdict;
}

Chart frontChart(const TunePlan& plan, const TuneResult& result) {
  const auto point = [&](std::size_t trial) {
    const TrialFigures figures = result.searched.at(trial).value_or(TrialFigures{});
    return Vector2d(figures.cpu_ms, figures.error_m);
  };
  Chart chart{fmt::format("{}{} (m)", plan.scoresOutput() ? "Output EKF: " : "",
                          errorName(plan.parts.front().reference.kind)),
              "CPU ms per frame"};
  if (result.front.empty()) return chart;
  Curve others{"trials", 5, CurveStyle::kDots};
  Curve front{"front", 0, CurveStyle::kLine, {}, 2.0};
  Curve corners{"", 0, CurveStyle::kDots};
  for (const std::size_t trial : result.front) {
    if (!front.points.empty()) front.points.emplace_back(point(trial).x(), front.points.back().y());
    front.points.push_back(corners.points.emplace_back(point(trial)));
  }
  // The cheapest trials may have all but failed, and would flatten the rest.
  const double least_m = front.points.back().y();
  double top_m = std::min(front.points.front().y(), 10.0 * least_m);
  top_m = std::max(top_m, 2.5 * least_m);
  if (point(0).y() < 30.0 * least_m) top_m = std::max(top_m, point(0).y());
  Area range(Vector2d::Zero(), Vector2d(plan.budget_ms.value_or(0.0), top_m));
  for (const std::size_t trial : result.ranking) {
    if (point(trial).y() <= top_m) range.extend(others.points.emplace_back(point(trial)));
  }
  for (Vector2d& corner : front.points) corner.y() = std::min(corner.y(), 1.06 * top_m);
  std::erase_if(corners.points, [&](const Vector2d& corner) { return corner.y() > top_m; });
  chart.range = Area(Vector2d::Zero(), 1.06 * range.max());
  chart.curves = {others, front, corners};
  if (point(0).y() <= top_m)
    chart.curves.push_back({"start", 1, CurveStyle::kDots, {point(0)}, 1.7});
  if (result.best)
    chart.curves.push_back({"best", 2, CurveStyle::kDots, {point(*result.best)}, 1.7});
  if (plan.budget_ms)
    chart.curves.push_back({"budget",
                            4,
                            CurveStyle::kLine,
                            {{*plan.budget_ms, 0.0}, {*plan.budget_ms, 1.06 * top_m}}});
  return chart;
}

std::vector<std::size_t> shownTrials(const TuneResult& result) {
  std::vector<std::size_t> trials(result.trials.empty() ? 0 : 1, 0);
  std::ranges::remove_copy(result.front, std::back_inserter(trials), 0);
  return trials;
}

Table frontTable(const TuneResult& result) {
  Table table{{"Trial", "CPU (ms)", "Error (m)", "Held out (m)"}, {}};
  for (const std::size_t trial : shownTrials(result)) {
    const std::optional<TrialFigures>& figures = result.searched[trial];
    table.rows.push_back({fmt::format("{}{}{}", trial, trial == 0 ? ", start" : "",
                                      trial == result.best ? ", best" : ""),
                          figures ? fmt::format("{:.2f}", figures->cpu_ms) : "-",
                          errorText(figures), errorText(result.held_out[trial])});
  }
  return table;
}

Table settingsTable(const TunePlan& plan, const TuneResult& result, std::size_t trial) {
  Table table{{"Parameter", "Start", fmt::format("Trial {}", trial)}, {}};
  for (const ParamDeclaration& param : paramDeclarations()) {
    const double before = param.get(plan.start);
    const double after = param.get(result.trials.at(trial).params);
    if (before != after || std::ranges::count(plan.axes, &param, &SearchAxis::param) > 0)
      table.rows.push_back({param.key, param.format(before), param.format(after)});
  }
  return table;
}

Table trialData(const TunePlan& plan, const TuneResult& result) {
  Table table{{"trial", "cpu [ms]", "error [m]", "held-out error [m]", "on the front"}, {}};
  for (const SearchAxis& axis : plan.axes) table.headings.push_back(axis.param->key);
  for (std::size_t i = 0; i < result.trials.size(); ++i) {
    const TrialFigures searched = result.searched[i].value_or(TrialFigures{NAN, NAN});
    table.rows.push_back({std::to_string(i), csvNumber(searched.cpu_ms),
                          csvNumber(searched.error_m),
                          csvNumber(result.held_out[i].value_or(TrialFigures{}).error_m),
                          std::ranges::count(result.front, i) > 0 ? "1" : "0"});
    for (const SearchAxis& axis : plan.axes)
      table.rows.back().push_back(axis.param->format(axis.param->get(result.trials[i].params)));
  }
  return table;
}

std::string searchReport(const TunePlan& plan, const TuneResult& result) {
  Report report("Parameter search");
  report.finding(judgeSearch(plan, result));
  for (const Finding& fault : plan.rig_faults) report.finding(fault);
  for (const TunePart& part : plan.parts)
    report.paragraph((part.held_out ? "Held out: " : "Searched on: ") + part.text());
  const Chart chart = frontChart(plan, result);
  report.figures({{chart.title, chartFigure(chart)}}, 260.0);
  report.table(frontTable(result));
  if (result.best) report.table(settingsTable(plan, result, *result.best));
  return report.finish();
}

}  // namespace boresight
