#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/geometry/axis_maps.h"
#include "io/sync/linear_rate_fit.h"
#include "workbench/batch/image_turns.h"
#include "workbench/batch/lively_spans.h"
#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

constexpr double kMotionSpanS = 3.0;
constexpr std::size_t kMotionSpans = 3;
constexpr std::size_t kFewestTurns = 25;
constexpr double kLeastRateRadS = 0.02;
/// Thresholds on the share of the camera's rotation that the gyroscope leaves unexplained.
constexpr double kUnrelatedShare = 0.5;
constexpr double kNegligibleShare = 0.12;
constexpr double kOffsetSigmas = 4.0;
constexpr double kSlightOffsetS = 0.003;
constexpr double kGraveOffsetS = 0.015;

/// Compares one camera's rotation with the raw gyroscope, using the rig with the fixes so far.
class MotionCheck {
 public:
  MotionCheck(const Playback& playback, std::size_t camera, const LinearRateFit& turns,
              Examination& found)
      : playback_(&playback),
        number_(camera),
        name_(playback.rig().cameras[camera].name),
        turns_(&turns),
        found_(&found) {}

  /// Returns the correction to the camera's time offset and its standard deviation, in seconds.
  /// Empty if there is too little motion, or the gyroscope does not explain it.
  std::optional<std::pair<double, double>> run() {
    if (turns_->count() < kFewestTurns || turns_->cameraRateRms() < kLeastRateRadS) {
      note("unchecked_motion", Severity::kNote,
           fmt::format("{} turns too little, or has too few features, to be checked against the "
                       "gyroscope. Turn the rig by hand about all "
                       "three axes for a few seconds of the log.",
                       name_));
      return std::nullopt;
    }
    offset_ = turns_->bestOffset(0, LinearRateFit::kReach, 10 * kMillisecond, {});
    offset_ = turns_->bestOffset(offset_, 8 * kMillisecond, 2 * kMillisecond, {});
    free_ = turns_->fit(offset_, {});
    if (!(free_.unexplained < kUnrelatedShare)) {
      note(
          "unrelated_motion", Severity::kWarning,
          fmt::format("Under no choice of unit and axes, and no offset within half a second, does "
                      "the gyroscope explain how {} turns: {:.0f}% "
                      "is left. Check that both are on one clock and one rigid mount, that the "
                      "lens is this camera's, and that any part of the airframe in view is masked.",
                      name_, 100.0 * free_.unexplained));
      return std::nullopt;
    }
    checkUnit();
    const bool placed = found_->rig.body == BodyFrame::kImu && checkAxes();
    const Matrix3d map = placed ? cameraFromGyro(camera()) : free_.camera_from_gyro;
    offset_ = turns_->bestOffset(offset_, 6 * kMillisecond, kMillisecond / 5, map);
    return std::pair(toSeconds(offset_), turns_->offsetSigmaS(offset_, map));
  }

 private:
  void note(const char* kind, Severity severity, const std::string& message) {
    found_->add({.severity = severity, .kind = kind, .message = message, .camera = name_});
  }

  [[nodiscard]] const Camera& camera() const {
    return found_->rig.cameras[found_->rig.cameraNumber(name_)];
  }
  [[nodiscard]] Matrix3d correction() const {
    return unit_ * found_->rig.imu.value_or(Imu{}).correction.value_or(ImuCorrection{}).gyro_matrix;
  }
  [[nodiscard]] Matrix3d cameraFromGyro(const Camera& camera) const {
    return camera.body_from_camera.rotation.conjugate() * correction();
  }
  [[nodiscard]] double unexplainedBy(const Matrix3d& camera_from_gyro) const {
    return turns_->fit(offset_, camera_from_gyro).unexplained;
  }
  [[nodiscard]] bool isGood(double unexplained) const {
    return unexplained < std::hypot(1.6 * free_.unexplained, kNegligibleShare);
  }

  void checkUnit() {
    const double ratio = turns_->gyroSpread(offset_, correction()) /
                         turns_->gyroSpread(offset_, free_.camera_from_gyro);
    // The ratio is only rough, so one near 1 is reported only if rescaling alone removes a misfit.
    const Matrix3d stated = cameraFromGyro(camera());
    if (ratio > 0.7 && ratio < 1.4 &&
        (isGood(unexplainedBy(stated)) || !isGood(unexplainedBy(stated / ratio))))
      return;
    Finding finding{
        Severity::kError, "gyro_units",
        fmt::format("The gyroscope reads {:.3g} times the rate at which {} turns.", ratio, name_)};
    for (const auto& [what, factor] : {std::pair("It is in degrees a second", kDegree),
                                       {"It was converted to rad/s twice", 1.0 / kDegree},
                                       {"It is in mrad/s", 1e-3}}) {
      if (std::abs(std::log(ratio * factor)) > 0.3) continue;
      finding.message += fmt::format(" {}.", what);
      finding.fix = RigFix{"Convert it to rad/s", [scale = factor](Rig& rig) {
                             correctImu(rig, scale * Matrix3d::Identity(), Matrix3d::Identity());
                           }};
    }
    if (!finding.fix)
      finding.message +=
          " Record it in rad/s, and check its range setting and the lens's focal length.";
    if (!finding.fix || !found_->rig.imu) unit_ = 1.0 / ratio;
    if (std::ranges::count(found_->findings, finding.kind, &Finding::kind) == 0)
      found_->add(finding);
  }

  /// Returns whether the rig now explains the turning.
  bool checkAxes() {
    const double left = unexplainedBy(cameraFromGyro(camera()));
    if (isGood(left)) return true;
    // Mirrored axes have no fix, and every further camera would show them again.
    if (std::ranges::any_of(found_->findings, [](const Finding& finding) {
          return finding.kind == "imu_axes" && !finding.fix;
        }))
      return false;
    const std::string evidence =
        fmt::format("As the rig has it, the gyroscope misses the turning of {} by {:.0f}%", name_,
                    100.0 * left);
    const Matrix3d body_from_camera = camera().body_from_camera.rotation.toRotationMatrix();
    // A fix that affects all cameras is offered only for the first, since it would break any
    // earlier camera that already fits.
    const bool first = number_ == 0;
    if (const double inverted = unexplainedBy(body_from_camera * correction());
        first && isGood(inverted) && !found_->stereo_fits) {
      found_->add({Severity::kError, "inverted_extrinsics",
                   fmt::format("{}, but {:.0f}% with its transform inverted. The calibration gives "
                               "it the wrong way round.",
                               evidence, 100.0 * inverted),
                   RigFix{"Invert the transforms", invertCameraPoses}});
      return true;
    }
    if (checkSwap(evidence)) return false;
    const auto unexplained_by_map = [&](const Matrix3d& map) {
      return unexplainedBy(body_from_camera.transpose() * map * correction());
    };
    const Matrix3d map = std::ranges::min(axisMaps(), {}, unexplained_by_map);
    if (first && isGood(unexplained_by_map(map))) {
      // Which way the accelerometer's axes point cannot be told for a mirrored gyroscope.
      const bool turned = map.determinant() > 0.0;
      found_->add(
          {Severity::kError, "imu_axes",
           fmt::format("{}, but {:.0f}% if the IMU's {} are taken for x, y and z. {}", evidence,
                       100.0 * unexplained_by_map(map), axisText(map),
                       turned ? "The IMU is mounted, or logged, in other axes than were calibrated."
                              : "Its axes are left-handed, or its sign is wrong: mend the driver, "
                                "for the accelerometer too."),
           turned ? std::optional(RigFix{"Turn the IMU's axes",
                                         [map](Rig& rig) { correctImu(rig, map, map); }})
                  : std::nullopt});
      return turned && found_->rig.imu;
    }
    note(
        "camera_rotation", Severity::kError,
        fmt::format(
            "{}, where {:.0f}% is possible. The camera or the IMU has moved: calibrate them again.",
            evidence, 100.0 * free_.unexplained));
    return false;
  }

  /// Whether this camera's stream is swapped with another's. Only cameras that face different ways
  /// can be told apart like this.
  bool checkSwap(const std::string& evidence) {
    if (camera().topic != playback_->rig().cameras[number_].topic) return true;
    const std::vector<Camera>& cameras = playback_->rig().cameras;
    for (std::size_t other = number_ + 1; other < cameras.size(); ++other) {
      const double left = unexplainedBy(cameraFromGyro(cameras[other]));
      if (cameras[other].imageBox() != camera().imageBox() || !isGood(left)) continue;
      found_->add({Severity::kError, "swapped_cameras",
                   fmt::format("{}, but {:.0f}% if it faces as {} does. The two may be swapped.",
                               evidence, 100.0 * left, cameras[other].name),
                   RigFix{"Swap their streams", swapStreams(*playback_, number_, other)}});
      return true;
    }
    return false;
  }

  const Playback* playback_;
  std::size_t number_;
  std::string name_;
  const LinearRateFit* turns_;
  Examination* found_;
  Nanoseconds offset_ = 0;
  LinearRateFit::Fit free_{};
  /// The gyroscope's scale factor, if its unit is wrong and no fix corrects it.
  double unit_ = 1.0;
};

void reportOffset(const FoundOffset& offset, const std::vector<std::string>& cameras,
                  Examination& found) {
  if (const double doubt_s = kOffsetSigmas * offset.sigma_s;
      !(std::abs(offset.offset_s) > std::max(kSlightOffsetS, doubt_s))) {
    if (doubt_s > kGraveOffsetS) {
      found.add({Severity::kNote, "unchecked_offset",
                 fmt::format("The motion is too smooth to show a time offset of {} under {:.0f} "
                             "ms. Turn the rig to and fro more briskly.",
                             joinNames(cameras), 1e3 * doubt_s)});
    }
    return;
  }
  found.add({std::abs(offset.offset_s) > kGraveOffsetS ? Severity::kError : Severity::kWarning,
             "time_offset",
             fmt::format("The gyroscope shows the turning of {} {:.1f} ± {:.1f} ms {} than the "
                         "rig's time offset says.",
                         joinNames(cameras), 1e3 * std::abs(offset.offset_s),
                         1e3 * std::max(offset.sigma_s, 1e-4),
                         offset.offset_s > 0.0 ? "later" : "earlier"),
             RigFix{fmt::format("Change it by {:+.1f} ms", 1e3 * offset.offset_s),
                    [cameras, change = fromSeconds(offset.offset_s)](Rig& rig) {
                      for (const std::string& name : cameras) {
                        Camera& camera = rig.cameras[rig.cameraNumber(name)];
                        camera.time_offset += change;
                        // This estimate is rougher than the smoother's, so no deviation is stated
                        // that would constrain it.
                        camera.provenance[CameraValue::kTimeOffset] = {ValueSource::kFlight};
                      }
                    }},
             cameras.size() == 1 ? cameras[0] : "", offset.offset_s});
}

}  // namespace

void reportOffsets(std::vector<FoundOffset> offsets, Examination& found) {
  while (!offsets.empty()) {
    const FoundOffset best = std::ranges::min(offsets, {}, &FoundOffset::sigma_s);
    std::vector<std::string> cameras;
    std::erase_if(offsets, [&](const FoundOffset& other) {
      const bool agrees = !(std::abs(other.offset_s - best.offset_s) >
                            std::max(kSlightOffsetS, kOffsetSigmas * other.sigma_s));
      if (agrees) cameras.push_back(other.camera);
      return agrees;
    });
    reportOffset(best, cameras, found);
  }
}

void concludeOffsets(const std::string& detail, std::span<const FoundOffset> offsets,
                     Examination& found) {
  std::vector<std::pair<std::string, JudgedValue>> values;
  for (const auto& [camera, offset_s, sigma_s] : offsets)
    values.emplace_back(
        camera, JudgedValue{.deviation = sigma_s, .change = offset_s, .limit = kSlightOffsetS});
  found.conclude({CheckName::kTimeOffset, CheckResult::kPassed, detail,
                  changeChart("Change of the time offset, ms", 1e-3, values)});
}

void checkMotion(const Playback& playback, const Executor& executor, const Progress& progress,
                 Examination& found) {
  const std::vector<Camera>& cameras = playback.rig().cameras;
  const std::vector<FrameSpan> spans = liveliestSpans(playback, kMotionSpanS, kMotionSpans);
  std::vector<LinearRateFit> turns(cameras.size());
  std::vector<std::vector<Vector2d>> rates(cameras.size());
  for (std::size_t i = 0; i < spans.size(); ++i) {
    progress("Comparing the images with the gyroscope",
             static_cast<double>(i) / static_cast<double>(spans.size()));
    const FrameSpan span = spans[i];
    const std::vector<ImuSample> imu =
        playback.log().readImu(playback.frameTime(span.first) - 2 * LinearRateFit::kReach,
                               playback.frameTime(span.second) + 2 * LinearRateFit::kReach);
    executor.forEach(cameras.size(), [&](std::size_t camera) {
      if (!cameras[camera].lens) return;
      const std::vector<CameraTurn> measured =
          measureTurns(playback, camera, span.first, span.second + 1);
      turns[camera].add(measured, imu);
      if (imu.size() < 2) return;
      const MeanRates gyro(imu);
      for (const CameraTurn& turn : measured) {
        if (const std::optional<Vector3d> rate = gyro.between(turn.from, turn.to))
          rates[camera].emplace_back(rate->norm(), turn.rate.norm());
      }
    });
  }
  Chart chart{"Rate of turn by the images, rad/s", "by the gyroscope, as logged"};
  std::vector<FoundOffset> offsets;
  for (std::size_t camera = 0; camera < cameras.size(); ++camera) {
    if (!cameras[camera].lens) continue;
    chart.curves.push_back({cameras[camera].name, camera, CurveStyle::kDots, rates[camera]});
    if (const auto offset = MotionCheck(playback, camera, turns[camera], found).run())
      offsets.push_back({cameras[camera].name, offset->first, offset->second});
  }
  reportOffsets(offsets, found);
  if (chart.curves.size() == cameras.size())
    found.conclude({CheckName::kGyroscope, CheckResult::kPassed, {}, chart});
  if (offsets.size() == cameras.size())
    concludeOffsets("Only roughly, by the turning of the images.", offsets, found);
}

}  // namespace boresight
