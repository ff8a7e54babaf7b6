#pragma once

#include "core/base/notice.h"
#include "core/exchange/export_draft.h"
#include "core/text/yaml.h"

namespace boresight {

/// A calibration's JSON. Throws an Error for Basalt's other files.
[[nodiscard]] Rig readBasalt(const YamlValue& root, Notices& notices);

/// calib.json
void writeBasalt(ExportDraft& draft);

}  // namespace boresight
