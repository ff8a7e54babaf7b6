#include "calib/camera/results.h"

#include <fmt/core.h>

#include "calib/camera/apply.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"

namespace boresight {

std::string saveCalibration(const CameraCalibration& calibration, const Rig& previous,
                            const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const fs::path file = folder / "rig.yaml";
  const std::string report = cameraReport(calibration, previous);
  std::error_code error;
  const bool had_rig = fs::exists(file, error);
  std::string done = "Wrote report.pdf and summary.json to " + folder.string() +
                     (had_rig ? "; the rig.yaml there is an earlier one." : ", but no rig.");
  if (calibration.verdict() != Verdict::kFailed) {
    const std::string text = formatRig(applyCalibration(previous, calibration));
    done = "Wrote rig.yaml, report.pdf and summary.json to " + folder.string() + ".";
    if (const std::string earlier = had_rig ? readBytes(file, 1U << 26U) : text; earlier != text) {
      fs::path backup;
      for (int number = 1; backup.empty() || fs::exists(backup, error); ++number)
        backup = folder / fmt::format("rig.{}.yaml", number);
      writeFile(backup, earlier);
      done += " The earlier rig is now " + backup.filename().string() + ".";
    }
    writeFile(file, text);
  }
  writeFile(folder / "summary.json", cameraSummary(calibration));
  writeFile(folder / "report.pdf", report);
  return done;
}

}  // namespace boresight
