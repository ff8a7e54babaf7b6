#include "workbench/doctor/check_list.h"

#include <map>

#include "core/rig/overlaps.h"

namespace boresight {
namespace {

/// What readers warn of, and whatever else is not listed, counts for the streams.
CheckName checkOfKind(const std::string& kind) {
  using enum CheckName;
  static const std::map<std::string, CheckName> kOthers{{"resolution", kRig},
                                                        {"incomplete_rig", kRig},
                                                        {"empty_mask", kRig},
                                                        {"unchecked_placement", kRig},
                                                        {"other_direction", kRig},
                                                        {"unbound_camera", kRig},
                                                        {"bound_in_order", kRig},
                                                        {"idle_overlap", kRig},
                                                        {"frozen_images", kImages},
                                                        {"blank_images", kImages},
                                                        {"no_imu", kImu},
                                                        {"accel_units", kImu},
                                                        {"imu_noise", kImu},
                                                        {"imu_rate", kImu},
                                                        {"imu_spike", kImu},
                                                        {"imu_frozen", kImu},
                                                        {"imu_saturation", kVibration},
                                                        {"impact", kVibration},
                                                        {"epipolar_error", kStereo},
                                                        {"swapped_cameras", kStereo},
                                                        {"unchecked_pair", kStereo},
                                                        {"gyro_units", kGyroscope},
                                                        {"imu_axes", kGyroscope},
                                                        {"unrelated_motion", kGyroscope},
                                                        {"unchecked_motion", kGyroscope},
                                                        {"accel_axes", kTrialFlight},
                                                        {"unchecked_offset", kTimeOffset},
                                                        {"readout", kRollingShutter},
                                                        {"inverted_extrinsics", kCameraRotation}};
  const auto found = kOthers.find(kind);
  return found != kOthers.end() ? found->second : kCheckNames.find(kind).value_or(kStreams);
}

}  // namespace

std::vector<Check> checksFor(const Rig& rig) {
  const bool paired = !effectiveOverlaps(rig).empty();
  const bool visual = std::ranges::count(rig.cameras, Modality::kVisual, &Camera::modality) > 0;
  std::vector<Check> checks;
  for (std::size_t i = 0; i < kCheckNames.names.size(); ++i) {
    const auto name = static_cast<CheckName>(i);
    if ((paired || (name != CheckName::kStereo && name != CheckName::kBaseline)) &&
        (visual || name != CheckName::kFixedFeatures))
      checks.push_back({name});
  }
  return checks;
}

void settleChecks(const Findings& findings, std::vector<Check>& checks) {
  for (const Finding& finding : findings) {
    const CheckName name = checkOfKind(finding.kind);
    auto check = std::ranges::lower_bound(checks, name, {}, &Check::name);
    if (check == checks.end() || check->name != name) check = checks.insert(check, {name});
    if (finding.severity != Severity::kNote) {
      if (check->result == CheckResult::kNotChecked) check->detail.clear();
      check->result = CheckResult::kFailed;
    } else if (finding.kind.starts_with("unchecked") && check->result != CheckResult::kFailed) {
      check->result = CheckResult::kNotChecked;
      check->detail = "See the note.";
    }
  }
}

bool leftNothingUnchecked(std::span<const Check> checks) {
  return std::ranges::count(checks, CheckResult::kNotChecked, &Check::result) == 0;
}

Table checksTable(std::span<const Check> checks) {
  Table table{{"Check", "Result", ""}, {}};
  for (const Check& check : checks) {
    const bool repeated = &check != checks.data() && !check.detail.empty() &&
                          (&check - 1)->detail == check.detail &&
                          check.result == CheckResult::kNotChecked;
    table.rows.push_back({kCheckTitles[check.name], kCheckResultTitles[check.result],
                          repeated ? "As above." : check.detail});
  }
  return table;
}

}  // namespace boresight
