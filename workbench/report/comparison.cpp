#include "workbench/report/comparison.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/params/declarations.h"
#include "core/rig/value_units.h"
#include "workbench/project/rig_values.h"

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

std::string figureText(double value) {
  if (std::isnan(value)) return "-";
  return value >= 100.0 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
}

/// The RMS over the frames that have a value.
double rmsOfPlot(const Analysis& run, const std::string& key) {
  double squares = 0.0;
  double count = 0.0;
  for (const double value : leadingSeries(run, key)) {
    if (std::isnan(value)) continue;
    squares += square(value);
    ++count;
  }
  return count > 0.0 ? std::sqrt(squares / count) : NAN;
}

/// All cameras' tracks as one.
TrackStatistics allTracks(const Analysis& run) {
  TrackStatistics all;
  for (const TrackStatistics& camera : run.cameras) all.add(camera);
  return all;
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
  const auto residuals = [&](const char* source) {
    const std::vector<NoiseVerdict> verdicts = run.consistency.verdicts();
    const auto found = std::ranges::find(verdicts, source, &NoiseVerdict::source);
    return found != verdicts.end() ? found->normalised : NAN;
  };
  const TrackStatistics tracks = allTracks(run);
  const double tracked = tracks.images > 0 ? 1.0 : NAN;
  const std::string error = errorName(run.reference.kind);
  return {
      {error + " (m)", score.error_m},
      {"Attitude error (deg)",
       metrics && run.reference.hasAttitudes() ? metrics->ate_deg.rmse : NAN},
      {"RPE over 1 m (%)", metrics && metrics->rpe ? 100.0 * metrics->rpe->ratio.rmse : NAN},
      {"Reprojection error (px)", rmsOfPlot(run, "reprojection")},
      {"Gyroscope residuals (χ² / expected)", residuals("gyroscope")},
      {"Accelerometer residuals (χ² / expected)", residuals("accelerometer")},
      {"Median track life (frames)", tracked * static_cast<double>(tracks.medianLife())},
      {"Mean track life (frames)", tracked * tracks.meanLife()},
      {"Features per image", tracked * tracks.trackedPerImage()},
      {"Corrected: " + error + " (m)", run.corrected_score.value_or(none).error_m},
      {"Loops", run.loops ? static_cast<double>(run.loops->loops.size()) : NAN},
      {"Output EKF: " + error + " (m)", run.output_score.value_or(none).error_m},
      {"Output EKF: largest step (mm)", run.output.empty() ? NAN : 1e3 * run.largest_output_step_m},
      {"Time per frame (ms)", run.msPerFrame()},
      {"Poses", run.estimate.size()},
      {"Restarts", count(Severity::kError)},
      {"Warnings", count(Severity::kWarning)}};
}

/// "flight ± 0.2 deg"
std::string describePrior(const RigValue& value) {
  const auto& [source, deviation] = value.provenance;
  std::string origin = source ? kValueSourceNames[*source] : "no source";
  const std::optional<CameraValue> kind = kCameraValueNames.find(value.name);
  if (!deviation || !kind) return origin;
  return fmt::format("{} ± {:.3g} {}", origin, kValueUnits[*kind].shown_per_unit * *deviation,
                     kValueUnits[*kind].shown_unit);
}

/// A row for each value that is not the same in all rigs, and one for its deviation if only that
/// differs.
void addRigDifferences(std::span<const NamedRun> runs, Table& table) {
  std::vector<RigValue> all;
  std::map<const NamedRun*, std::map<std::string, RigValue>> values;
  for (const NamedRun& run : runs) {
    for (const RigValue& value : rigValues(run.rig)) {
      if (std::ranges::count(all, value.key(), &RigValue::key) == 0) all.push_back(value);
      values[&run].emplace(value.key(), value);
    }
  }
  for (const RigValue& first : all) {
    const auto own = [&](const NamedRun& run) {
      const auto found = values[&run].find(first.key());
      return found != values[&run].end() ? &found->second : nullptr;
    };
    const auto differs = [&](const NamedRun& run) {
      return own(run) == nullptr || !own(run)->sameAs(first);
    };
    const auto trusted_otherwise = [&](const NamedRun& run) {
      return own(run)->provenance != first.provenance;
    };
    // A value that is missing is the same as a zero that nobody has stated.
    if (std::ranges::all_of(
            runs, [&](const NamedRun& run) { return own(run) == nullptr || !own(run)->stated; }) &&
        first.group == ValueGroup::kCorrection)
      continue;
    if (std::ranges::any_of(runs, differs)) {
      table.rows.push_back(rowOf(first.title(), runs, [&](const NamedRun& run) {
        return own(run) != nullptr ? own(run)->shown : "none";
      }));
    } else if (std::ranges::any_of(runs, trusted_otherwise)) {
      table.rows.push_back(rowOf(first.title() + ", its prior", runs,
                                 [&](const NamedRun& run) { return describePrior(*own(run)); }));
    }
  }
}

}  // namespace

Table figuresTable(std::span<const NamedRun> runs) {
  Table table = tableFor("Figure", runs);
  for (const NamedRun& run : runs) {
    const auto figures = figuresOf(*run.analysis);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      const auto& [name, value] = figures[i];
      if (i == table.rows.size()) table.rows.push_back({name});
      table.rows[i].push_back(figureText(value));
    }
  }
  std::erase_if(table.rows, [&](const std::vector<std::string>& row) {
    return std::ranges::count(row, "-") == std::ssize(runs);
  });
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
  addRigDifferences(runs, table);
  // A model is labelled by the first run that uses it.
  add(rowOf("the barometer model", runs, [&](const NamedRun& run) {
    if (!run.params.baro_model) return std::string("none");
    return "as in " + std::ranges::find_if(runs, [&](const NamedRun& other) {
                        return other.params.baro_model == run.params.baro_model;
                      })->name;
  }));
  return table;
}

}  // namespace boresight
