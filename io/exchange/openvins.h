#pragma once

#include <filesystem>

#include "core/text/yaml.h"
#include "io/exchange/export_draft.h"
#include "io/report/finding.h"

namespace boresight {

/// An estimator_config.yaml in `folder`, with the two chains and any masks that it names.
[[nodiscard]] Rig readOpenVins(const YamlValue& root, const std::filesystem::path& folder,
                               Findings& notices);

/// estimator_config.yaml, its two chains and, if any camera has masks, an image for each camera.
void writeOpenVins(ExportDraft& draft);

}  // namespace boresight
