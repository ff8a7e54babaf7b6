#pragma once

#include <span>

#include "core/text/yaml.h"
#include "io/exchange/export_draft.h"
#include "io/report/finding.h"

// Calibrations in OpenCV's FileStorage. It fixes no names, so those of OpenCV's own samples and
// their usual variants are read.
namespace boresight {

/// What a file holds. OpenCV's stereo sample writes a pair as two halves.
enum class StorageContent : std::uint8_t { kNothing, kWhole, kLensesOfPair, kPoseOfPair };

[[nodiscard]] StorageContent contentOfStorage(const YamlValue& root);

/// One camera, which is given that name, or a pair. `files` are a whole calibration or its halves.
[[nodiscard]] Rig readOpenCvStorage(std::span<const YamlValue> files, const std::string& name,
                                    Findings& notices);

/// One camera or a pair, under the names of OpenCV's samples.
void writeOpenCvStorage(ExportDraft& draft);

}  // namespace boresight
