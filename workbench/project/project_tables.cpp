#include "workbench/project/project_tables.h"

#include <ranges>

#include <fmt/core.h>

#include "core/params/params_file.h"
#include "workbench/project/checklist.h"
#include "workbench/project/outcomes.h"
#include "workbench/project/results.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

/// A file or a log may itself say how a value was found.
std::string describeSourceOf(const RigVersion& version, const RigValue& value) {
  const Origin* origin = version.originOf(value.key());
  if (origin == nullptr) return "Not stated";
  std::string text = origin->text() + ", " + formatLocalTime(origin->when);
  const std::optional<ValueSource>& source = value.provenance.source;
  if (origin->kind == OriginKind::kImported && source && source != ValueSource::kImported) {
    constexpr EnumNames<ValueSource, 4> kBefore{
        {"measured on a board", "refined in a flight", "", "typed"}};
    text += fmt::format(" (there: {})", kBefore[*source]);
  }
  return text;
}

std::vector<std::string> roleNames(const Recording& recording) {
  std::vector<std::string> names;
  names.reserve(recording.roles.size());
  for (const RecordingRole role : recording.roles) names.push_back(kRecordingRoleNames[role]);
  return names;
}

std::vector<std::string> pinNames(const Project& project, const Recording& recording) {
  std::vector<std::string> names;
  for (const std::shared_ptr<const Pin>& pin : project.pinsOf(recording.id))
    names.push_back(pin->name);
  return names;
}

std::string describeDoctor(const Project& project, const Recording& recording) {
  const DoctorOutcome* doctor = currentDoctorOutcome(project, recording);
  if (doctor == nullptr) return "not checked";
  if (doctor->findings != FindingCounts{}) return describeCounts(doctor->findings);
  return doctor->whole ? "nothing found" : "partly checked";
}

std::string describeSettings(const FlightOutcome& outcome) {
  return fmt::format("rig version {}; {}{}", outcome.rig_version, outcome.settings,
                     outcome.part.empty() ? "" : "; only " + outcome.part);
}

Json outcomeJson(const FlightOutcome& outcome) {
  return {{"when", formatUtc(outcome.when)},
          {"rig_version", outcome.rig_version},
          {"settings", outcome.settings},
          {"part", outcome.part},
          {"simulated", outcome.simulated},
          {"frames", outcome.frames},
          {"poses", outcome.poses},
          {"reference", kReferenceNames[outcome.reference]},
          {"error_m", outcome.error_m ? Json(*outcome.error_m) : Json()},
          {"errors", outcome.events.errors},
          {"warnings", outcome.events.warnings}};
}

Json originJson(const Origin* origin) {
  if (origin == nullptr) return {};
  return {{"kind", kOriginKindNames[origin->kind]},
          {"from", origin->from},
          {"when", formatUtc(origin->when)}};
}

Json recordingJson(const Project& project, const Recording& recording, const std::string& setup) {
  Json pins = Json::array();
  for (const std::shared_ptr<const Pin>& pin : project.pinsOf(recording.id))
    pins.push_back({{"name", pin->name}, {"outcome", outcomeJson(pin->outcome)}});
  return {{"name", recording.name()},
          {"id", recording.id},
          {"path", recording.source.location},
          {"with", recording.source.with},
          {"roles", roleNames(recording)},
          {"missing", recording.missing()},
          {"outcome", recording.outcome ? outcomeJson(*recording.outcome) : Json()},
          {"stale", recording.outcome && recording.outcome->setup != setup},
          {"doctor", describeDoctor(project, recording)},
          {"pins", pins}};
}

}  // namespace

std::string describeSource(const RigVersion& version, const std::string& key) {
  const std::vector<RigValue> values = rigValues(version.rig);
  const auto value = std::ranges::find(values, key, &RigValue::key);
  return value == values.end() ? "Not stated" : describeSourceOf(version, *value);
}

Table sourcesTable(const RigVersion& version) {
  Table table{{"Value", "Is", "Source"}, {}};
  for (const RigValue& value : rigValues(version.rig))
    table.rows.push_back({value.title(), value.shown, describeSourceOf(version, value)});
  return table;
}

std::vector<const RigVersion*> versionsOf(const Project& project) {
  std::vector<const RigVersion*> versions;
  if (!project.rig.empty()) versions.push_back(&project.rig);
  for (const std::shared_ptr<const RigVersion>& earlier : std::views::reverse(project.earlier_rigs))
    versions.push_back(earlier.get());
  return versions;
}

Table versionsTable(const Project& project) {
  Table table{{"Version", "When", "Change"}, {}};
  for (const RigVersion* version : versionsOf(project)) {
    table.rows.push_back(
        {fmt::format("{}{}", version->number, version == &project.rig ? " (in use)" : ""),
         formatLocalTime(version->change.when), version->change.text()});
  }
  return table;
}

Table recordingsTable(const Project& project) {
  const std::string setup = project.setupDigest();
  Table table{{"Recording", "Role", "Error", "Events", "Doctor", "Pins", "Settings"}, {}};
  for (const Recording& recording : project.recordings) {
    std::vector<std::string>& row = table.rows.emplace_back(
        std::vector{recording.name() + (recording.missing() ? " (missing)" : ""),
                    joinNames(roleNames(recording))});
    if (recording.roles.contains(RecordingRole::kFlight) && !recording.outcome) {
      row.insert(row.end(), {"not replayed", "", describeDoctor(project, recording)});
    } else if (recording.roles.contains(RecordingRole::kFlight)) {
      const FlightOutcome& outcome = recording.outcome.value();
      const std::string events = describeCounts(outcome.events);
      row.insert(row.end(), {describeError(outcome) + (outcome.setup == setup ? "" : " (stale)"),
                             events.empty() ? "none" : events, describeDoctor(project, recording),
                             joinNames(pinNames(project, recording)), describeSettings(outcome)});
    }
    row.resize(table.headings.size());
  }
  return table;
}

Table resultsTable(const Project& project) {
  Table table{{"Result", "From", "When", "Verdict", "State"}, {}};
  for (const std::shared_ptr<const CalibrationRecord>& result : project.results) {
    const ResultStatus status = statusOf(project, *result);
    table.rows.push_back(
        {result->id, result->from, formatLocalTime(result->when), kVerdictNames[result->verdict],
         kResultStateNames[status.state] + (status.reason.empty() ? "" : ": " + status.reason)});
  }
  return table;
}

Table pinsTable(const Project& project) {
  Table table{{"Pin", "Flight", "Error", "Settings"}, {}};
  for (const Recording& recording : project.recordings) {
    for (const std::shared_ptr<const Pin>& pin : project.pinsOf(recording.id))
      table.rows.push_back({pin->name, recording.name(), describeError(pin->outcome),
                            describeSettings(pin->outcome)});
  }
  return table;
}

Json toJson(const Project& project) {
  Json document{{"name", project.name},
                {"notes", project.notes},
                {"rig", project.rigTitle()},
                {"settings", formatChangedParams(project.params)}};
  for (const char* list : {"checklist", "values", "versions", "recordings", "results"})
    document[list] = Json::array();
  for (const StepStatus& status : checklistOf(project)) {
    document["checklist"].push_back({{"step", kSetupStepNames[status.step]},
                                     {"mark", kStepMarkNames[status.mark]},
                                     {"checked", status.checked},
                                     {"detail", status.detail}});
  }
  for (const RigValue& value : rigValues(project.rig.rig)) {
    document["values"].push_back({{"key", value.key()},
                                  {"value", value.shown},
                                  {"source", originJson(project.rig.originOf(value.key()))}});
  }
  for (const RigVersion* version : versionsOf(project))
    document["versions"].push_back(
        {{"number", version->number}, {"change", originJson(&version->change)}});
  const std::string setup = project.setupDigest();
  for (const Recording& recording : project.recordings)
    document["recordings"].push_back(recordingJson(project, recording, setup));
  for (const std::shared_ptr<const CalibrationRecord>& result : project.results) {
    const ResultStatus status = statusOf(project, *result);
    document["results"].push_back({{"id", result->id},
                                   {"step", kCalibrationStepNames[result->step]},
                                   {"from", result->from},
                                   {"when", formatUtc(result->when)},
                                   {"verdict", kVerdictNames[result->verdict]},
                                   {"state", kResultStateNames[status.state]},
                                   {"reason", status.reason}});
  }
  return document;
}

}  // namespace boresight
