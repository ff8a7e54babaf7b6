#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/camera/lens.h"
#include "io/output/output_guard.h"

namespace boresight {

struct Params;
struct Rig;

enum class ExportFormat : std::uint8_t {
  kOnboard,
  kKalibr,
  kBasalt,
  kOpenVins,
  kVinsFusion,
  kOrbSlam3,
  kRos,
  kUrdf,
  kOpenCv,
  kPx4
};
inline constexpr EnumNames<ExportFormat, 10> kExportFormatNames{
    {"onboard", "kalibr", "basalt", "openvins", "vins-fusion", "orbslam3", "ros", "urdf", "opencv",
     "px4"}};

struct ExportFile {
  std::string name;
  std::string text;

  [[nodiscard]] bool isText() const { return !name.ends_with(".onnx") && !name.ends_with(".png"); }
  /// What to show in place of the bytes of a file that is not text.
  [[nodiscard]] const char* standIn() const {
    return name.ends_with(".png") ? "An image that is white where the camera is masked.\n"
                                  : "A copy of the network's ONNX file.\n";
  }
};

struct LensRefit {
  std::string camera;
  LensModel from;
  LensModel to;
  double worst_px = 0.0;
};

struct Export {
  std::vector<ExportFile> files;
  /// What the files cannot hold, including refitted lenses.
  std::vector<std::string> warnings = {};
  std::vector<LensRefit> refits = {};
  bool file_per_camera = false;  ///< If so, files of other cameras in the folder are read too.

  [[nodiscard]] std::vector<std::string> fileNames() const;
};

/// The files' contents. Throws an Error for a rig that the format cannot hold. Some formats need
/// the cameras' frame rate, which a rig does not know.
[[nodiscard]] Export prepareExport(const Rig& rig, const Params& params, ExportFormat format,
                                   std::optional<double> frame_rate_hz = {});

/// What writing into the folder would change in the files that are there, as a unified diff. Empty
/// if nothing would be lost.
[[nodiscard]] std::string diffExport(const Export& prepared, const std::filesystem::path& folder);

/// A warning if the folder has ROS's files of other cameras, which would be read with these.
[[nodiscard]] std::optional<std::string> findLeftovers(const Export& prepared,
                                                       const std::filesystem::path& folder);

/// Replaces all of an earlier export or nothing, and keeps what it replaces in a subfolder. Returns
/// a sentence that names that, if there is one.
std::string writeExport(const Export& prepared, const std::filesystem::path& folder,
                        const OutputGuard& guard = {});

}  // namespace boresight
