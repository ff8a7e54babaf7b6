#include "workbench/report/comparison.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/params/declarations.h"
#include "core/rig/rig_file.h"

namespace boresight {
namespace {

Table tableFor(const std::string& corner, std::span<const NamedRun> runs) {
  Table table{{corner}, {}};
  for (const NamedRun& run : runs) table.headings.push_back(run.name);
  return table;
}

std::vector<std::string> rowOf(std::string name, std::span<const NamedRun> runs,
                               const std::function<std::string(const NamedRun&)>& cell) {
  std::vector<std::string> row{std::move(name)};
  std::ranges::transform(runs, std::back_inserter(row), cell);
  return row;
}

/// A run's figures by name, with NaN for those it lacks.
std::vector<std::pair<std::string, double>> figuresOf(const Analysis& run) {
  const FlightScore none{.error_m = NAN, .path_m = NAN};
  const FlightScore score = run.score.value_or(none);
  const std::optional<Metrics>& metrics = score.metrics;
  const auto count = [&](Severity severity) {
    return std::ranges::count_if(run.events.all(), [&](const Event& event) {
      return adviceFor(event.kind).severity == severity;
    });
  };
  const std::string error = errorName(run.reference.kind);
  return {
      {error + " (m)", score.error_m},
      {"Attitude error (deg)",
       metrics && run.reference.hasAttitudes() ? metrics->ate_deg.rmse : NAN},
      {"RPE over 1 m (%)", metrics && metrics->rpe ? 100.0 * metrics->rpe->ratio.rmse : NAN},
      {"Corrected: " + error + " (m)", run.corrected_score.value_or(none).error_m},
      {"Loops", run.loops ? static_cast<double>(run.loops->loops.size()) : NAN},
      {"Output EKF: " + error + " (m)", run.output_score.value_or(none).error_m},
      {"Output EKF: largest step (mm)", run.output.empty() ? NAN : 1e3 * run.largest_output_step_m},
      {"Time per frame (ms)", run.msPerFrame()},
      {"Poses", run.estimate.size()},
      {"Restarts", count(Severity::kError)},
      {"Warnings", count(Severity::kWarning)}};
}

}  // namespace

Table figuresTable(std::span<const NamedRun> runs) {
  Table table = tableFor("Figure", runs);
  const auto first = figuresOf(*runs.front().analysis);
  for (std::size_t i = 0; i < first.size(); ++i) {
    std::vector<std::string> row = rowOf(first[i].first, runs, [i](const NamedRun& run) {
      const double value = figuresOf(*run.analysis)[i].second;
      if (std::isnan(value)) return std::string("-");
      return value >= 100.0 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
    });
    if (std::ranges::count(row, "-") < std::ssize(runs)) table.rows.push_back(std::move(row));
  }
  return table;
}

Table differencesTable(std::span<const NamedRun> runs) {
  Table table = tableFor("Setting", runs);
  const auto add = [&](std::vector<std::string> row) {
    if (std::count(row.begin() + 1, row.end(), row[1]) < std::ssize(runs))
      table.rows.push_back(std::move(row));
  };
  for (const ParamDeclaration& param : paramDeclarations())
    add(rowOf(param.key, runs,
              [&](const NamedRun& run) { return param.format(param.get(run.params)); }));
  for (const FileParam& file : fileParams())
    add(rowOf(file.key, runs, [&](const NamedRun& run) {
      const std::string& path = run.params.learned.*file.path;
      return path.empty() ? std::string("none") : std::filesystem::path(path).filename().string();
    }));
  // A rig or a model is labelled by the first run that uses it.
  const auto as_in = [&](const auto& same) {
    return "as in " + std::ranges::find_if(runs, same)->name;
  };
  add(rowOf("the rig", runs, [&](const NamedRun& run) {
    return as_in([text = formatRig(run.rig)](const NamedRun& other) {
      return formatRig(other.rig) == text;
    });
  }));
  add(rowOf("the barometer model", runs, [&](const NamedRun& run) {
    if (!run.params.baro_model) return std::string("none");
    return as_in(
        [&](const NamedRun& other) { return other.params.baro_model == run.params.baro_model; });
  }));
  return table;
}

}  // namespace boresight
