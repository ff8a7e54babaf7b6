#include "core/exchange/import_rig.h"

#include "core/exchange/kalibr.h"
#include "core/exchange/rig_templates.h"
#include "core/log/euroc_log.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_file.h"

namespace boresight {

Rig importRig(const std::filesystem::path& path, Notices& notices) {
  constexpr std::string_view kTemplatePrefix = "template:";
  if (path.native().starts_with(kTemplatePrefix))
    return rigFromTemplate(path.native().substr(kTemplatePrefix.size()));
  std::error_code error;
  const bool folder = std::filesystem::is_directory(path, error);
  if (folder && !std::filesystem::exists(path / "rig.yaml", error))
    return openEurocLog(path)->index().rig;
  const YamlValue root = YamlValue::load(folder ? path / "rig.yaml" : path);
  if (root.isMap() && (root.find("format") || root.find("cameras"))) return readRig(root);
  if (root.isMap() && isKalibr(root)) return readKalibr(root, notices);
  root.fail("this is not a calibration that Boresight reads",
            "Name a rig.yaml, a Kalibr camchain or IMU file, or a log's folder");
}

std::optional<Rig> importRigs(std::span<const std::filesystem::path> paths, Notices& notices) {
  std::optional<Rig> rig;
  for (const std::filesystem::path& path : paths) {
    const Rig later = importRig(path, notices);
    rig = rig ? addTo(*rig, later) : later;
  }
  return rig;
}

}  // namespace boresight
