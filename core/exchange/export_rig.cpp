#include "core/exchange/export_rig.h"

#include <algorithm>
#include <list>

#include "core/exchange/kalibr.h"
#include "core/params/params_file.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"

namespace boresight {
namespace {

Export prepareOnboard(Rig rig, const Params& params) {
  // Stated overlaps keep the flight the same if a later version computes them differently.
  rig.overlaps = effectiveOverlaps(rig);
  Export result{{{"rig.yaml", formatRig(rig)}, {"params.yaml", formatParams(params)}}, {}};
  if (const std::optional<RigFault> fault = findFlightFault(rig)) {
    result.warnings.push_back("The estimator cannot fly this rig: " + fault->cause + ". " +
                              fault->remedy + ".");
  }
  return result;
}

Export prepareKalibr(const Rig& rig) {
  Export result;
  if (!rig.cameras.empty()) result.files.push_back({"camchain.yaml", formatKalibrCameras(rig)});
  if (rig.imu) {
    result.files.push_back({"imu.yaml", formatKalibrImu(*rig.imu)});
  } else {
    result.warnings.emplace_back("The rig has no IMU noise, so there is no imu.yaml.");
  }
  if (rig.imu && rig.imu->correction.value_or(ImuCorrection{}).hasMatrices()) {
    result.warnings.emplace_back(
        "The files lack the IMU's scale and misalignment, which the cameras' poses rest on.");
  }
  if (std::ranges::count(rig.cameras, Modality::kThermal, &Camera::modality) > 0) {
    result.warnings.emplace_back("Kalibr's files do not say which cameras are thermal.");
  }
  return result;
}

}  // namespace

Export prepareExport(const Rig& rig, const Params& params, ExportFormat format) {
  return format == ExportFormat::kOnboard ? prepareOnboard(rig, params) : prepareKalibr(rig);
}

void writeExport(const Export& prepared, const std::filesystem::path& folder) {
  std::list<AtomicFile> drafts;
  for (const ExportFile& file : prepared.files)
    drafts.emplace_back(folder / file.name).write(file.text);
  for (AtomicFile& draft : drafts) draft.commit();
}

}  // namespace boresight
