#pragma once

#include "core/text/yaml.h"
#include "io/exchange/export_draft.h"
#include "io/report/finding.h"

namespace boresight {

/// Its settings, of version 1.0 or in the older layout.
[[nodiscard]] bool isOrbSlam3(const YamlValue& root);
[[nodiscard]] Rig readOrbSlam3(const YamlValue& root, Findings& notices);

/// config.yaml
void writeOrbSlam3(ExportDraft& draft);

}  // namespace boresight
