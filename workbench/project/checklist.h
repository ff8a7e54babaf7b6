#pragma once

#include "workbench/project/project.h"

namespace boresight {

/// The steps from a bare rig to one that flies, in their order.
enum class SetupStep : std::uint8_t {
  kRig,
  kCameras,
  kNoise,
  kImu,
  kOverlaps,
  kBaro,
  kFlight,
  kExport
};
inline constexpr EnumNames<SetupStep, 8> kSetupStepNames{
    {"rig", "cameras", "noise", "imu", "overlaps", "baro", "flight", "export"}};
inline constexpr EnumNames<SetupStep, 8> kSetupStepTitles{
    {"Describe the rig", "Calibrate the cameras", "Measure the IMU's noise", "Place the IMU",
     "Draw the overlaps", "Model the barometer", "Replay a test flight", "Export for on board"}};

enum class StepMark : std::uint8_t { kToDo, kStale, kWeak, kDone };
inline constexpr EnumNames<StepMark, 4> kStepMarkNames{{"to do", "stale", "weak", "done"}};

struct StepStatus {
  SetupStep step = SetupStep::kRig;
  StepMark mark = StepMark::kToDo;
  std::string detail;
  /// Boresight has measured or tried it. A step that is done without this, as by an import, is
  /// never shown in green.
  bool checked = false;
};

/// What speaks against flying the project's rig: a stale calibration, a template's values, and the
/// doctor's findings.
[[nodiscard]] Findings doubtsOfExport(const Project& project);

/// The barometer's step is listed only once it has been begun, since most rigs do without it.
[[nodiscard]] std::vector<StepStatus> checklistOf(const Project& project);

}  // namespace boresight
