#include "workbench/project/calibration_record.h"

#include <fmt/core.h>

#include "calib/result/sections_file.h"

namespace boresight {

std::shared_ptr<const CalibrationRecord> recordCalibration(CalibrationStep step,
                                                           const Presentation& result,
                                                           const Rig& before,
                                                           std::span<const Recording> recordings,
                                                           const std::optional<Target>& board) {
  auto record = std::make_shared<CalibrationRecord>();
  record->step = step;
  record->when = wallTimeNow();
  for (const Recording& recording : recordings) record->recordings.push_back(recording.id);
  record->from = recordings.size() == 1 ? recordings.front().name()
                                        : fmt::format("{} flights", recordings.size());
  if (result.source.ends_with(kSimulatedMark)) record->from += kSimulatedMark;
  record->board = board;
  record->verdict = verdictOf(result.findings);
  record->headline = result.verdictText();
  record->before = before;
  if (result.apply) record->after = result.apply(before);
  record->model = result.baro_model;
  record->files = filesOf(result, before);
  record->sections = formatSections(result);
  record->id =
      fmt::format("{}-{}-{}", kCalibrationStepNames[step], formatUtc(record->when).substr(0, 10),
                  digestOf(record->files.report + record->sections).substr(0, 8));
  return record;
}

}  // namespace boresight
