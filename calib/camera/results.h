#pragma once

#include <filesystem>

#include "calib/camera/calibration.h"

namespace boresight {

/// The bytes of report.pdf.
[[nodiscard]] std::string cameraReport(const CameraCalibration& calibration, const Rig& previous);
/// The text of summary.json.
[[nodiscard]] std::string cameraSummary(const CameraCalibration& calibration);

/// Writes both, and unless the calibration failed rig.yaml. A rig.yaml that is there is never lost:
/// it stays, or is renamed. Returns a sentence that says which.
/// The calibration is applied to `rig`, and compared with `previous`.
std::string saveCalibration(const CameraCalibration& calibration, const Rig& rig,
                            const Rig& previous, const std::filesystem::path& folder);

}  // namespace boresight
