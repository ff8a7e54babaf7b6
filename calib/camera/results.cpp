#include "calib/camera/results.h"

#include "calib/camera/apply.h"
#include "calib/result/presentation.h"

namespace boresight {

std::string saveCalibration(const CameraCalibration& calibration, const Rig& rig,
                            const Rig& previous, const std::filesystem::path& folder) {
  return saveResults(folder,
                     calibration.verdict() == Verdict::kFailed
                         ? std::nullopt
                         : std::optional(applyCalibration(rig, calibration)),
                     cameraSummary(calibration), cameraReport(calibration, previous));
}

}  // namespace boresight
