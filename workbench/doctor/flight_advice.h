#pragma once

#include "workbench/analysis/analysis.h"
#include "workbench/doctor/examination.h"

// What a replay's figures mean, given what the doctor has found of the same log and rig.
namespace boresight {

/// Whether the flight went so badly that its log and its rig should be examined.
[[nodiscard]] bool callsForDoctor(const Analysis& flight);

enum class CalibrationState : std::uint8_t { kNotChecked, kFaulty, kSound };

/// `examined` is null if the doctor has not been asked.
[[nodiscard]] CalibrationState calibrationStateOf(const Examination* examined);

/// The verdict in a few words. A wrong calibration raises the residuals as too low a noise does,
/// and raising the noise then makes the flight worse, so the noise is blamed only once it is sound.
[[nodiscard]] std::string noiseHeadline(const NoiseVerdict& verdict, CalibrationState calibration);
/// A sentence on what to do about a noise that looks too low; empty for any other.
[[nodiscard]] std::string noiseRemedy(const NoiseVerdict& verdict, CalibrationState calibration);

/// The warnings and errors of an examination that has found the calibration faulty; otherwise none.
[[nodiscard]] Findings calibrationFaultsOf(const Examination* examined);

/// Why a search for parameters should wait; empty if the calibration is sound.
[[nodiscard]] std::optional<Finding> doubtOfSearch(CalibrationState calibration);

}  // namespace boresight
