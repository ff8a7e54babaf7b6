#pragma once

#include <string>

#include "core/text/yaml.h"
#include "io/exchange/export_draft.h"
#include "io/report/finding.h"

namespace boresight {

/// Whether this is a Kalibr camera chain, or an IMU file in its input or its result form.
[[nodiscard]] bool isKalibr(const YamlValue& root);

/// Also OpenVINS's two chains. One that contradicts itself is read by its IMU transforms, with a
/// notice.
[[nodiscard]] Rig readKalibr(const YamlValue& root, Findings& notices);

/// camchain.yaml and imu.yaml.
void writeKalibr(ExportDraft& draft);
/// imu.yaml, in the form that Kalibr takes as input.
[[nodiscard]] std::string formatKalibrImu(const Rig& rig);
/// The lines of a chain's camera that say nothing of its pose or its clock.
[[nodiscard]] std::string formatChainCamera(const Rig& rig, std::span<const Overlap> overlaps,
                                            std::size_t number);

}  // namespace boresight
