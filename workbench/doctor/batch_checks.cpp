// The checks that rest on a batch solution of the log.
#include <fmt/core.h>

#include "workbench/batch/flight_findings.h"
#include "workbench/batch/flight_presentation.h"
#include "workbench/batch/lively_spans.h"
#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

/// The length of the part that is solved. A log shorter than twice this is solved whole.
constexpr double kSolvedS = 25.0;

/// Beyond these a warning becomes an error.
constexpr double kGraveFocalShare = 0.025;
constexpr double kGraveDistortionShare = 0.005;  ///< Of the image's width.
constexpr double kGraveTurnRad = 2.0 * kDegree;

/// The share of a camera's features that may stay on their pixels.
constexpr double kMostFixedShare = 0.08;

class BatchChecks {
 public:
  BatchChecks(const FlightCalibration& solved, Examination& found)
      : solved_(&solved), found_(&found) {}

  void run(const Rig& before_offsets) {
    checkOffsets(before_offsets);
    checkReadouts();
    const std::size_t before = found_->findings.size();
    checkLenses();
    checkPoses();
    checkBaselines();
    checkImuScales(*solved_, *found_);
    checkFixedFeatures();
    dropExplained(before);
  }

 private:
  /// Concludes the check of one value of every camera.
  void conclude(CheckName name, CameraValue value, const char* unit_name, double unit) {
    std::vector<std::pair<std::string, JudgedValue>> values;
    double worst = 0.0;
    bool observed = true;
    for (const FlightCamera& one : solved_->cameras) {
      const JudgedValue& judged =
          values.emplace_back(one.camera.name, one.judged.values[value]).second;
      worst = std::max(worst, judged.deviation);
      observed = observed && judged.observed;
    }
    const std::string bound = describeChange(value, NAN, worst);
    found_->conclude({name, observed ? CheckResult::kPassed : CheckResult::kNotChecked,
                      observed
                          ? "Measured to " + bound + "."
                          : fmt::format("Shown only to {}; {}.", bound, adviceFor(value, *solved_)),
                      changeChart(fmt::format("Change of the {}, {}", titleOf(value), unit_name),
                                  unit, values)});
  }

  /// The lenses and the poses were solved against each other, so they are taken together.
  [[nodiscard]] RigFix geometryFix() const {
    std::vector<Camera> cameras;
    cameras.reserve(solved_->cameras.size());
    for (const FlightCamera& one : solved_->cameras) cameras.push_back(one.camera);
    return {"Take the flight's lenses and poses", [cameras](Rig& rig) {
              for (const Camera& solved : cameras) {
                Camera& camera = rig.cameras[rig.cameraNumber(solved.name)];
                camera.lens = solved.lens;
                camera.body_from_camera = solved.body_from_camera;
                for (const CameraValue value : std::span(kCameraValues).subspan(2))
                  camera.provenance[value] = solved.provenance[value];
              }
            }};
  }

  /// The batch measures an offset better than the turning of the images, and takes its place.
  void checkOffsets(const Rig& before) {
    if (!std::ranges::all_of(solved_->cameras, [](const FlightCamera& one) {
          return one.judged.values[CameraValue::kTimeOffset].observed;
        }))
      return;
    std::erase_if(found_->findings, [](const Finding& finding) {
      return finding.kind == "time_offset" || finding.kind == "unchecked_offset";
    });
    std::vector<FoundOffset> offsets;
    for (const FlightCamera& one : solved_->cameras) {
      const std::size_t number = before.cameraNumber(one.camera.name);
      Camera& camera = found_->rig.cameras[number];
      camera.time_offset = before.cameras[number].time_offset;
      camera.provenance[CameraValue::kTimeOffset] =
          before.cameras[number].provenance[CameraValue::kTimeOffset];
      offsets.push_back({camera.name, toSeconds(one.camera.time_offset - camera.time_offset),
                         one.judged.values[CameraValue::kTimeOffset].deviation});
    }
    const double worst_s = std::ranges::max(offsets, {}, &FoundOffset::sigma_s).sigma_s;
    concludeOffsets("Measured to " + describeChange(CameraValue::kTimeOffset, NAN, worst_s) + ".",
                    offsets, *found_);
    reportOffsets(offsets, *found_);
  }

  void checkReadouts() {
    conclude(CheckName::kRollingShutter, CameraValue::kReadout, "ms", 1e-3);
    for (const FlightCamera& one : solved_->cameras) {
      const JudgedValue& readout = one.judged.values[CameraValue::kReadout];
      if (!readout.moved) continue;
      found_->add(
          {Severity::kWarning, "rolling_shutter",
           fmt::format(
               "The rows of {} are read over {}, and the rig says {:.1f} ms.", one.camera.name,
               describeChange(CameraValue::kReadout, one.camera.readout_s, readout.deviation),
               1e3 * one.before.readout_s),
           RigFix{fmt::format("Set it to {:.1f} ms", 1e3 * one.camera.readout_s),
                  [solved = one.camera](Rig& rig) {
                    Camera& camera = rig.cameras[rig.cameraNumber(solved.name)];
                    camera.readout_s = solved.readout_s;
                    camera.provenance[CameraValue::kReadout] =
                        solved.provenance[CameraValue::kReadout];
                  }},
           one.camera.name});
    }
  }

  void checkLenses() {
    conclude(CheckName::kLens, CameraValue::kFocalLength, "px", 1.0);
    for (const FlightCamera& one : solved_->cameras) {
      if (!one.judged.lensChanged(&JudgedValue::moved)) continue;
      std::vector<std::string> changes;
      for (const CameraValue value : {CameraValue::kFocalLength, CameraValue::kPrincipalPoint}) {
        if (const JudgedValue& judged = one.judged.values[value]; judged.moved)
          changes.push_back(fmt::format("its {} by {}", titleOf(value),
                                        describeChange(value, judged.change, judged.deviation)));
      }
      const JudgedValue& distortion = one.judged.distortion;
      if (distortion.moved)
        changes.push_back(fmt::format("its distortion by {:.1f} px RMS", distortion.change));
      const double focal_share = one.judged.values[CameraValue::kFocalLength].change /
                                 one.camera.lens.value().parameters()[0];
      found_->add(
          {errorIf(std::abs(focal_share) > kGraveFocalShare ||
                   distortion.change > kGraveDistortionShare * one.camera.width),
           "lens",
           fmt::format(
               "The lens of {} differs from the rig's: {}. It was refocused or changed, or its "
               "images are rectified, cropped or scaled otherwise than in the calibration.",
               one.camera.name, joinNames(changes)),
           geometryFix(), one.camera.name});
    }
  }

  void checkPoses() {
    conclude(CheckName::kCameraRotation, CameraValue::kRotation, "degrees", kDegree);
    conclude(CheckName::kCameraPosition, CameraValue::kPosition, "mm", 1e-3);
    const auto turn_of = [&](std::size_t camera) {
      return solved_->cameras[camera].judged.values[CameraValue::kRotation];
    };
    for (std::size_t i = 0; i < solved_->cameras.size(); ++i) {
      const std::string& name = solved_->cameras[i].camera.name;
      if (const JudgedValue turn = turn_of(i); turn.moved) reportTurn(name, "the IMU", turn);
      if (const JudgedValue& shift = solved_->cameras[i].judged.values[CameraValue::kPosition];
          shift.moved)
        found_->add(
            {Severity::kWarning, "camera_position",
             fmt::format("{} sits {} from where the rig has it.", name,
                         describeChange(CameraValue::kPosition, shift.change, shift.deviation)),
             geometryFix(), name});
    }
    for (const JudgedPair& pair : solved_->pairs) {
      if (!pair.rotation.moved || turn_of(pair.first).moved || turn_of(pair.second).moved) continue;
      const auto [kept, turned] = std::minmax(
          pair.first, pair.second,
          [&](std::size_t a, std::size_t b) { return turn_of(a).change < turn_of(b).change; });
      reportTurn(solved_->cameras[turned].camera.name, solved_->cameras[kept].camera.name,
                 pair.rotation);
    }
  }

  void reportTurn(const std::string& camera, const std::string& against, const JudgedValue& turn) {
    found_->add(
        {errorIf(turn.change > kGraveTurnRad), "camera_rotation",
         fmt::format("{} has turned by {} against {}. Check its mount.", camera,
                     describeChange(CameraValue::kRotation, turn.change, turn.deviation), against),
         geometryFix(), camera});
  }

  void checkBaselines() {
    std::vector<std::pair<std::string, JudgedValue>> values;
    double worst_m = 0.0;
    for (const JudgedPair& pair : solved_->pairs) {
      const std::string names = solved_->cameras[pair.first].camera.name + " and " +
                                solved_->cameras[pair.second].camera.name;
      values.emplace_back(names, pair.baseline);
      worst_m = std::max(worst_m, pair.baseline.deviation);
      if (!pair.baseline.moved) continue;
      found_->add(
          {errorIf(std::abs(pair.baseline.change) > kGraveScaleShare * pair.length_m), "baseline",
           fmt::format(
               "{} are {} apart, and the rig says {:.1f} mm, which scales the whole path.", names,
               describeChange(CameraValue::kPosition, pair.length_m, pair.baseline.deviation),
               1e3 * (pair.length_m - pair.baseline.change)),
           geometryFix()});
    }
    if (values.empty()) {
      found_->conclude(
          {CheckName::kBaseline, CheckResult::kNotChecked, "The cameras share too few features."});
      return;
    }
    const bool observed =
        std::ranges::all_of(values, [](const auto& value) { return value.second.observed; });
    const std::string bound = describeChange(CameraValue::kPosition, NAN, worst_m);
    found_->conclude({CheckName::kBaseline,
                      observed ? CheckResult::kPassed : CheckResult::kNotChecked,
                      observed ? "Measured to " + bound + "."
                               : "Shown only to " + bound + "; speed up and slow down more.",
                      changeChart("Change of the baseline, mm", 1e-3, values)});
  }

  void checkFixedFeatures() {
    std::vector<std::pair<std::string, double>> shares;
    for (const FlightCamera& one : solved_->cameras) {
      if (one.camera.modality != Modality::kVisual) continue;
      const FeatureCounts& features = one.features;
      const double share = static_cast<double>(features.fixed) /
                           static_cast<double>(std::max<std::size_t>(features.followed, 1));
      shares.emplace_back(one.camera.name, share);
      if (share < kMostFixedShare) continue;
      Finding finding{
          .severity = Severity::kWarning,
          .kind = "fixed_features",
          .message = fmt::format(
              "{:.0f}% of the features of {} stay on their pixels while it turns. A part of the "
              "airframe, or dirt, is in view: mask it or clean the lens.",
              100.0 * share, one.camera.name),
          .camera = one.camera.name};
      if (!features.masks.empty())
        finding.fix =
            RigFix{"Mask them", [name = one.camera.name, masks = features.masks](Rig& rig) {
                     std::ranges::copy(
                         masks, std::back_inserter(rig.cameras[rig.cameraNumber(name)].masks));
                   }};
      found_->add(finding);
    }
    found_->conclude(
        {CheckName::kFixedFeatures, CheckResult::kPassed,
         shares.size() < solved_->cameras.size() ? "Thermal cameras are left out." : "",
         shareChart("Features that stay on their pixels, %", shares, kMostFixedShare)});
  }

  /// The quick checks only suspect what the batch has measured. Its own findings begin at `first`.
  void dropExplained(std::size_t first) {
    Findings& findings = found_->findings;
    const auto own = findings.begin() + static_cast<std::ptrdiff_t>(first);
    const bool mended =
        std::any_of(own, findings.end(), [](const Finding& one) { return one.fix.has_value(); });
    const bool turns = std::ranges::all_of(solved_->cameras, [](const FlightCamera& one) {
      return one.judged.values[CameraValue::kRotation].observed;
    });
    findings.erase(
        std::remove_if(
            findings.begin(), own,
            [&](const Finding& one) {
              return (mended && (one.kind == "epipolar_error" || one.kind == "trial_flight")) ||
                     (turns && (one.kind == "camera_rotation" || one.kind == "unrelated_motion" ||
                                one.kind == "unchecked_motion"));
            }),
        own);
  }

  const FlightCalibration* solved_;
  Examination* found_;
};

}  // namespace

void checkByBatch(const std::shared_ptr<const Log>& log, const Selection& selection,
                  const Rig& before_offsets, const Executor& executor, const Progress& progress,
                  Examination& found) {
  const Playback playback(log, found.rig, selection);
  const Selection part = liveliestPart(playback, selection, kSolvedS);
  const FlightCalibration solved =
      calibrateFlight({{log}, found.rig, part}, HeldOutPart::kSkipped, executor, progress);
  if (solved.verdict() == Verdict::kFailed) {
    found.leaveUnchecked(solved.findings.front().message);
    return;
  }
  found.batch_solved = true;
  BatchChecks(solved, found).run(before_offsets);
  if (!solved.guessed)
    found.conclude({CheckName::kTrialFlight, CheckResult::kPassed, {}, reprojectionChart(solved)});
}

}  // namespace boresight
