#include "io/exchange/export_rig.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/baro/model_file.h"
#include "core/inertial/filter_design.h"
#include "core/onboard/manifest.h"
#include "core/onboard/readiness.h"
#include "core/params/declarations.h"
#include "core/params/params.h"
#include "core/params/params_file.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "io/exchange/basalt.h"
#include "io/exchange/diff.h"
#include "io/exchange/kalibr.h"
#include "io/exchange/opencv_storage.h"
#include "io/exchange/openvins.h"
#include "io/exchange/orbslam3.h"
#include "io/exchange/px4.h"
#include "io/exchange/ros_yaml.h"
#include "io/exchange/urdf.h"
#include "io/exchange/vins_fusion.h"
#include "io/output/result_folder.h"

namespace boresight {
namespace {

/// Adds the networks that are in use to the files, and returns parameters that name those copies.
Params carryNetworks(Params params, Export& result) {
  constexpr std::uintmax_t kLargestNetwork = 1U << 30U;
  const bool learned = params.stages.frontend == FrontendKind::kLearned;
  if (learned && params.learned.model.empty())
    throw Error({"frontend.learned.model"},
                "the learned front end needs a network, and none is named",
                "Name its ONNX file, or choose another front end");
  for (const FileParam& file : fileParams()) {
    std::string& path = params.learned.*file.path;
    if (!learned) path.clear();
    if (path.empty()) continue;
    result.files.push_back({file.onboard_name, readBytes(path, kLargestNetwork)});
    path = file.onboard_name;
  }
  return params;
}

Export prepareOnboard(Rig rig, const Params& params) {
  // Stated overlaps keep the flight the same if a later version computes them differently.
  rig.overlaps = effectiveOverlaps(rig);
  Export result{{{"rig.yaml", formatRig(rig)}, {"params.yaml", {}}}};
  const Params carried = carryNetworks(params, result);
  result.files[1].text = formatParams(carried);
  noteRectifiedTopics(rig, result);
  if (params.loop.enabled) {
    result.warnings.emplace_back(
        "Loops are closed in replays only. On board, the live pose is the same without them.");
  }
  if (params.baro_model) {
    result.files.push_back({kBaroModelFile, formatBaroModel(*params.baro_model)});
    warnOfModel(*params.baro_model, result);
    if (rig.imu && !rig.imu->airframe_from_imu) {
      result.warnings.emplace_back(
          "The barometer model takes the IMU's x to point forward and its z up or down. If they do "
          "not, give the rig's imu an airframe_from_imu_wxyz.");
    }
  }
  Checksums checksums;
  for (const ExportFile& file : result.files) checksums[file.name] = sha256Of(file.text);
  result.files.push_back({kManifestFile, formatManifest(checksums)});
  if (const std::optional<RigFault> fault = findBackendFault(rig, params)) {
    result.warnings.push_back("The estimator cannot fly this rig: " + fault->cause + ". " +
                              fault->remedy + ".");
  } else if (rig.imu) {
    std::ignore = designFilter(params.prefilter, rig.imu->rate_hz);
  }
  return result;
}

struct ForeignFormat {
  const char* program;
  void (*write)(ExportDraft&);
};

/// In the order of ExportFormat, after the first and before the last.
constexpr std::array<ForeignFormat, kExportFormatNames.names.size() - 2> kForeignFormats{
    {{"Kalibr", writeKalibr},
     {"Basalt", writeBasalt},
     {"OpenVINS", writeOpenVins},
     {"VINS-Fusion", writeVinsFusion},
     {"ORB-SLAM3", writeOrbSlam3},
     {"ROS", writeRosCameras},
     {"URDF", writeUrdf},
     {"OpenCV", writeOpenCvStorage}}};

}  // namespace

std::vector<std::string> Export::fileNames() const {
  std::vector<std::string> names;
  std::ranges::transform(files, std::back_inserter(names), &ExportFile::name);
  return names;
}

Export prepareExport(const Rig& rig, const Params& params, ExportFormat format,
                     std::optional<double> frame_rate_hz) {
  if (format == ExportFormat::kOnboard) return prepareOnboard(rig, params);
  if (format == ExportFormat::kPx4) return preparePx4(params);
  if (format == ExportFormat::kKalibr && rig.cameras.empty() && rig.imu) {
    Export noise{{{"imu.yaml", formatKalibrImu(rig)}}};
    if (rig.imu->correction)
      noise.warnings.emplace_back("The file has the IMU's noise, but not its correction.");
    return noise;
  }
  const ForeignFormat& foreign = kForeignFormats.at(static_cast<std::size_t>(format) - 1);
  ExportDraft draft(foreign.program, rig, frame_rate_hz);
  foreign.write(draft);
  if (format == ExportFormat::kUrdf) return std::move(draft.result());
  draft.dropMounts();
  if (format != ExportFormat::kKalibr) draft.dropReadouts();
  if (format != ExportFormat::kOpenVins) draft.dropMasks();
  return std::move(draft.result());
}

std::string diffExport(const Export& prepared, const std::filesystem::path& folder) {
  constexpr std::uintmax_t kLargestCompared = 200'000;
  std::string text;
  for (const ExportFile& file : prepared.files) {
    const std::filesystem::path path = folder / file.name;
    if (!isThere(path)) continue;
    std::string changes;
    try {
      if (std::error_code error; file_size(path, error) == file.text.size() &&
                                 readBytes(path, file.text.size()) == file.text)
        continue;
      changes = file.isText() ? unifiedDiff(readBytes(path, kLargestCompared), file.text)
                              : "The file that is there has other contents.\n";
    } catch (const Error&) {
      changes = "The file that is there is too large to compare, or cannot be read.\n";
    }
    if (!changes.empty())
      text += fmt::format("--- {}\n+++ {} (new)\n{}", path.string(), file.name, changes);
  }
  return text;
}

std::optional<std::string> findLeftovers(const Export& prepared,
                                         const std::filesystem::path& folder) {
  if (!prepared.file_per_camera) return std::nullopt;
  std::vector<std::string> others;
  for (const std::filesystem::path& file : rosCamerasIn(folder)) {
    if (std::ranges::count(prepared.files, file.filename().string(), &ExportFile::name) == 0)
      others.push_back(file.filename());
  }
  if (others.empty()) return std::nullopt;
  return "The folder also has " + joinNames(others) +
         ", of another export. Remove what is not of this rig.";
}

std::string writeExport(const Export& prepared, const std::filesystem::path& folder,
                        const OutputGuard& guard) {
  const bool onboard = std::ranges::count(prepared.files, kManifestFile, &ExportFile::name) > 0;
  ResultFolder files(folder, guard, onboard ? kManifestFile : "");
  for (const ExportFile& file : prepared.files) files.add(file.name, file.text);
  if (onboard) {
    files.retire(kBaroModelFile, FileKind::kBaroModel);
    for (const FileParam& file : fileParams()) files.retire(file.onboard_name, FileKind::kBinary);
  }
  return files.commit(EarlierResult::kSubfolder);
}

}  // namespace boresight
