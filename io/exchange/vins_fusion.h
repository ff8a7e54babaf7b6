#pragma once

#include <filesystem>

#include "core/text/yaml.h"
#include "io/exchange/export_draft.h"
#include "io/report/finding.h"

namespace boresight {

/// VINS-Fusion's or VINS-Mono's main file, or a camera's own.
[[nodiscard]] bool isVins(const YamlValue& root);
[[nodiscard]] Rig readVins(const YamlValue& root, const std::filesystem::path& file,
                           Findings& notices);

/// config.yaml and a file for each camera.
void writeVinsFusion(ExportDraft& draft);

}  // namespace boresight
