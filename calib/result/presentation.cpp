#include "calib/result/presentation.h"

#include <fmt/core.h>

#include "core/baro/model_file.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "io/output/result_folder.h"

namespace boresight {
namespace {

std::string reportOf(const Presentation& result) {
  Report report(result.title);
  report.paragraph("Recording: " + result.source);
  report.verdict(result.verdictText(), worstSeverity(result.findings));
  for (const Finding& finding : result.findings) report.finding(finding);
  for (const ResultSection& section : result.sections) {
    const double height = section.charts_across > 1 ? 170.0 : 105.0;
    const double first_part = section.tables.empty() ? height + 30.0 : 110.0;
    report.heading(section.title, section.starts_page ? 600.0 : first_part);
    for (const Table& table : section.tables) report.table(table);
    for (const std::string& note : section.notes) report.paragraph(note);
    std::vector<std::pair<std::string, Figure>> row;
    for (const Chart& chart : section.charts) {
      row.emplace_back(chart.title, chartFigure(chart));
      if (row.size() == section.charts_across || &chart == &section.charts.back())
        report.figures(std::exchange(row, {}), height);
    }
    for (const auto& [figures, height_pt] : section.figures) report.figures(figures, height_pt);
  }
  return report.finish();
}

}  // namespace

std::string sourceText(const LogIndex& index) {
  return index.name + (index.simulated ? kSimulatedMark : "");
}

std::string Presentation::verdictText() const {
  constexpr EnumNames<Verdict, 3> kTexts{{"Good: the calibration can be used.",
                                          "Weak: usable, but mind the findings.",
                                          "Failed: there is no calibration to use."}};
  return headline.empty() ? kTexts[verdictOf(findings)] : headline;
}

std::string withDecimalsOf(double value, double deviation) {
  const double digits = deviation > 0.0 ? 1.0 - std::floor(std::log10(deviation)) : 3.0;
  const int decimals = static_cast<int>(std::clamp(digits, 0.0, 7.0));
  const bool zero = std::abs(value) < 0.5 * std::pow(10.0, -decimals);
  return fmt::format("{:.{}f}", zero ? 0.0 : value, decimals);
}

ParameterRows::ParameterRows(bool compared, const std::string& heading) : compared_(compared) {
  table_.headings = {heading, "Value", "± 1σ"};
  if (compared) table_.headings.insert(table_.headings.end(), {"Previous", "Change"});
}

void ParameterRows::add(const std::string& name, double value, double deviation,
                        std::optional<double> before) {
  const auto text = [&](double number) { return withDecimalsOf(number, deviation); };
  std::vector<std::string>& row =
      table_.rows.emplace_back(std::vector{name, text(value), text(deviation)});
  if (compared_)
    row.insert(row.end(), {before ? text(*before) : "–", before ? text(value - *before) : "–"});
}

void ParameterRows::addChange(const std::string& name, const std::string& before,
                              const std::string& now, const std::string& change) {
  std::vector<std::string>& row = table_.rows.emplace_back(std::vector<std::string>{name, now, ""});
  if (compared_) row.insert(row.end(), {before, change});
}

std::string batchTrajectoryFile(std::size_t flight) {
  return flight == 0 ? "trajectory_batch.tum" : fmt::format("trajectory_batch_{}.tum", flight + 1);
}

CalibrationFiles filesOf(const Presentation& result, const Rig& previous) {
  CalibrationFiles files{result.files, reportOf(result), result.summary};
  if (result.apply) files.products.push_back({"rig.yaml", formatRig(result.apply(previous))});
  return files;
}

std::string saveResults(const std::filesystem::path& folder, const CalibrationFiles& files,
                        const OutputGuard& guard) {
  ResultFolder result(folder, guard);
  result.add(kSummaryFile, files.summary);
  result.add(kReportFile, files.report);
  if (files.products.empty() &&
      (isThere(folder / "rig.yaml") || isThere(folder / kBaroModelFile))) {
    return fmt::format("Wrote report.pdf and summary.json to {}; the earlier result stays.",
                       result.commitAsFailure().string());
  }
  std::string names;
  for (const ExportFile& file : files.products) {
    names += file.name + ", ";
    result.add(file.name, file.text);
    if (file.name != "rig.yaml" && !file.name.ends_with(".tum"))
      result.retire(kBaroModelFile, FileKind::kBaroModel);
  }
  for (std::size_t flight = 0; isThere(folder / batchTrajectoryFile(flight)); ++flight)
    result.retire(batchTrajectoryFile(flight), FileKind::kTable);
  const std::string kept = result.commit(EarlierResult::kNumbered);
  return fmt::format("Wrote {}report.pdf and summary.json to {}{}.{}", names, folder.string(),
                     names.empty() ? ", but no rig" : "", kept.empty() ? "" : " " + kept);
}

}  // namespace boresight
