#include "workbench/doctor/flight_advice.h"

#include <fmt/core.h>

namespace boresight {

bool callsForDoctor(const Analysis& flight) {
  // A sound rig's IMU can have several times its stated noise in flight.
  constexpr double kGrossNoiseFactor = 5.0;
  // In level flight a wrong scale passes for a bias, of a size that no MEMS accelerometer has.
  constexpr double kGrossBiasMS2 = 0.08 * kGravity;
  constexpr double kGrossErrorShare = 0.01;
  constexpr double kShortestJudgedPathM = 3.0;
  const std::optional<FlightScore>& score = flight.score;
  if (score && flight.reference.hasAttitudes() &&
      score->error_m > kGrossErrorShare * std::max(score->path_m, kShortestJudgedPathM))
    return true;
  using enum EventKind;
  constexpr std::array kSigns{kRestart,    kCrossMatch, kCalibrationMoved,
                              kLensMisfit, kGyroScale,  kTurnMismatch};
  return flight.estimate.empty() || flight.bias.accel.norm() > kGrossBiasMS2 ||
         std::ranges::count(flight.notices, "few_poses", &Finding::kind) > 0 ||
         std::ranges::find_first_of(flight.events.all(), kSigns, {}, &Event::kind) !=
             flight.events.all().end() ||
         std::ranges::any_of(flight.consistency.verdicts(), [](const NoiseVerdict& verdict) {
           return verdict.fit == NoiseFit::kTooLow && verdict.factor > kGrossNoiseFactor;
         });
}

// A value that the batch could not observe in this flight cannot have raised its residuals either.
CalibrationState calibrationStateOf(const Examination* examined) {
  if (examined == nullptr) return CalibrationState::kNotChecked;
  const bool faulty = std::ranges::any_of(examined->checks, [](const Check& check) {
    using enum CheckName;
    constexpr std::array kOthers{kStreams, kRig, kImages, kImu, kVibration, kTrialFlight};
    return check.result == CheckResult::kFailed && std::ranges::count(kOthers, check.name) == 0;
  });
  if (faulty || worstSeverity(examined->findings) == Severity::kError)
    return CalibrationState::kFaulty;
  return examined->batch_solved ? CalibrationState::kSound : CalibrationState::kNotChecked;
}

std::string noiseHeadline(const NoiseVerdict& verdict, CalibrationState calibration) {
  if (verdict.fit != NoiseFit::kTooLow || calibration == CalibrationState::kSound)
    return verdict.advice();
  return fmt::format("{} errors are {} times too large", verdict.title(), verdict.timesText());
}

std::string noiseRemedy(const NoiseVerdict& verdict, CalibrationState calibration) {
  if (verdict.fit != NoiseFit::kTooLow) return {};
  switch (calibration) {
    case CalibrationState::kNotChecked:
      return "Leave the noise as it is until the doctor has ruled out a wrong calibration.";
    case CalibrationState::kFaulty:
      return "Mend what the doctor has found first; a higher noise would only hide it.";
    case CalibrationState::kSound:
      break;
  }
  return "The doctor has found no fault in the calibration, so raise " + verdict.parameter + ".";
}

Findings calibrationFaultsOf(const Examination* examined) {
  if (examined == nullptr || calibrationStateOf(examined) != CalibrationState::kFaulty) return {};
  Findings faults = examined->findings;
  std::erase_if(faults, [](const Finding& finding) { return finding.severity == Severity::kNote; });
  return faults;
}

std::optional<Finding> doubtOfSearch(CalibrationState calibration) {
  if (calibration == CalibrationState::kSound) return std::nullopt;
  if (calibration == CalibrationState::kNotChecked)
    return Finding{
        Severity::kNote, "unchecked_rig",
        "The doctor has not ruled out a wrong calibration, which a search would only hide."};
  return Finding{
      Severity::kWarning, "faulty_rig",
      "The doctor has found a fault. Mend it first, or the parameters will only hide it."};
}

}  // namespace boresight
