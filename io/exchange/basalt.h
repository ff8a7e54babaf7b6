#pragma once

#include "core/text/yaml.h"
#include "io/exchange/export_draft.h"
#include "io/report/finding.h"

namespace boresight {

/// A calibration's JSON. Throws an Error for Basalt's other files.
[[nodiscard]] Rig readBasalt(const YamlValue& root, Findings& notices);

/// calib.json
void writeBasalt(ExportDraft& draft);

}  // namespace boresight
