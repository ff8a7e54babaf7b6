#pragma once

#include <filesystem>

#include "core/base/notice.h"
#include "core/exchange/export_draft.h"
#include "core/text/yaml.h"

namespace boresight {

/// An estimator_config.yaml in `folder`, with the two chains and any masks that it names.
[[nodiscard]] Rig readOpenVins(const YamlValue& root, const std::filesystem::path& folder,
                               Notices& notices);

/// estimator_config.yaml, its two chains and, if any camera has masks, an image for each camera.
void writeOpenVins(ExportDraft& draft);

}  // namespace boresight
