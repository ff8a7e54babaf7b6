#pragma once

#include <filesystem>

#include "core/base/notice.h"
#include "core/exchange/export_draft.h"
#include "core/text/yaml.h"

namespace boresight {

/// An estimator_config.yaml in `folder`, with the two chains that it names.
[[nodiscard]] Rig readOpenVins(const YamlValue& root, const std::filesystem::path& folder,
                               Notices& notices);

/// estimator_config.yaml and its two chains.
void writeOpenVins(ExportDraft& draft);

}  // namespace boresight
