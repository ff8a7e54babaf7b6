#include "calib/inertial/imu_calibration.h"

#include <map>

#include <fmt/core.h>

#include "calib/camera/lens_fit.h"
#include "calib/inertial/chain_summary.h"
#include "calib/inertial/force_alignment.h"
#include "calib/inertial/imu_findings.h"
#include "calib/inertial/thermal_lag.h"
#include "core/rig/overlay.h"
#include "core/rig/sources.h"
#include "io/log/stream_choice.h"

namespace boresight {
namespace {

/// The steps from a capture to a solved chain. Each returns whether the next can follow.
class ImuSteps {
 public:
  ImuSteps(const Capture& capture, std::vector<ImuSample> samples, const Executor& executor,
           ImuCalibration& result)
      : capture_(&capture),
        samples_(std::move(samples)),
        executor_(&executor),
        result_(&result),
        chain_{capture.board.get(), {}, result.imu.noise} {}

  bool checkImu() {
    dropStraySamples(samples_, result_->findings);
    if (const double span_s =
            samples_.empty() ? 0.0 : toSeconds(samples_.back().time - samples_.front().time);
        span_s < 2.0) {
      return fail(
          "no_imu",
          fmt::format(
              "The IMU's {} samples span only {:.3g} s. Check the unit of their stamps, and record "
              "the IMU for as long as the images.",
              samples_.size(), span_s));
    }
    judgeImuUnits(samples_, result_->findings);
    judgeImuTiming(samples_, result_->findings);
    chain_.correct(samples_);
    return sound();
  }

  bool alignTurns() {
    const MeanRates gyro(samples_);
    if (const Excitation whole{rateCovariance(gyro)}; !whole.turnsTwoWays()) {
      for (PlacedCamera& camera : result_->cameras) camera.excitation = whole;
      return fail("little_motion", "The rig hardly turns, or only about one axis: " +
                                       turnAdvice(whole, nullptr) + " of the IMU.");
    }
    for (std::size_t i = 0; i < capture_->cameras.size(); ++i) alignCamera(i, gyro);
    return sound();
  }

  bool alignForces() {
    numberAlike(*capture_->board, tracks_, chain_.imu, gyro_bias_);
    std::size_t most = 0;
    for (BoardTrack& track : tracks_) {
      const ForceFit fit = boresight::alignForces(track, chain_.imu, gyro_bias_, result_->findings);
      if (!sound()) return false;
      track.camera.body_from_camera.translation = fit.camera_in_imu;
      if (track.fixes.size() <= most) continue;
      most = track.fixes.size();
      chain_.gravity = fit.gravity;
      chain_.scale = fit.scale;
    }
    return true;
  }

  bool solve(const Progress& progress) {
    const auto solve_tracks = [&](double start, double end) {
      chain_.lay(tracks_, gyro_bias_);
      return solveChain(
          chain_, samples_,
          {.matrices = result_->options.imu_intrinsics, .lenses = result_->options.lenses},
          *executor_, partOf(progress, start, end));
    };
    const double first =
        std::ranges::any_of(capture_->cameras, std::bind_front(&ImuSteps::mayLag, this)) ? 0.2
                                                                                         : 1.0;
    std::optional<ChainDeviations> deviations = solve_tracks(0.0, first);
    if (deviations && undoLags(partOf(progress, first, 0.8))) deviations = solve_tracks(0.8, 1.0);
    if (!deviations || !std::ranges::all_of(chain_.cameras, [](const ChainCamera& one) {
          return lensOf(one.lens).has_value();
        }))
      return fail("no_fit",
                  "No motion fits both the images and the IMU. Check the lenses and the target.");
    summariseChain(chain_, *deviations, *executor_, *result_);
    for (std::size_t i = 0; i < tracks_.size(); ++i) {
      PlacedCamera& one = result_->cameras[i];
      one.uncovered = tracks_[i].fixes.size() - one.views - one.rejected;
    }
    return true;
  }

 private:
  [[nodiscard]] bool sound() const { return result_->verdict() != Verdict::kFailed; }

  bool fail(const char* kind, const std::string& message) {
    result_->findings.push_back({Severity::kError, kind, message});
    return false;
  }

  [[nodiscard]] bool mayLag(const CapturedCamera& one) const {
    return one.camera.modality == Modality::kThermal &&
           capture_->log->index().cameras[one.stream].has_images;
  }

  /// Returns whether any track has changed.
  bool undoLags(const Progress& progress) {
    bool changed = false;
    for (std::size_t i = 0; i < tracks_.size(); ++i) {
      if (!mayLag(capture_->cameras[i])) continue;
      progress("Undoing the thermal lag", 0.0);
      const double lag_s = measureLag(*capture_, chain_, i, *executor_);
      if (lag_s == 0.0) continue;
      BoardTrack sharp = trackWithoutLag(*capture_, chain_, i, lag_s, *executor_, progress);
      if (2 * sharp.fixes.size() < tracks_[i].fixes.size()) continue;
      tracks_[i] = std::move(sharp);
      result_->cameras[i].lag_s = lag_s;
      changed = true;
    }
    return changed;
  }

  void alignCamera(std::size_t number, const MeanRates& gyro) {
    constexpr std::size_t kLeastTurns = 30;
    BoardTrack& track = tracks_.emplace_back(trackBoard(*capture_, number, *executor_));
    PlacedCamera& placed = result_->cameras[number];
    const std::vector<CameraTurn> turns = turnsOf(track);
    if (turns.size() < kLeastTurns || !fitsBoard(track)) {
      Finding finding = explainFewViews(*capture_, number, track);
      finding.camera = track.camera.name;
      result_->findings.push_back(std::move(finding));
      return;
    }
    // Centre the search on the rig's offset only if that says the clocks are far apart.
    const Nanoseconds stated = track.camera.time_offset;
    Findings own;
    const auto [fit, correlation] =
        alignRates(track.camera.name, turns, gyro, std::abs(stated) > kSecond ? stated : 0, own);
    for (const Finding& finding : own) {
      if (std::ranges::count(result_->findings, finding.kind, &Finding::kind) == 0)
        result_->findings.push_back(finding);
    }
    placed.correlation = correlation;
    if (verdictOf(own) == Verdict::kFailed) return;
    track.camera.body_from_camera = {fit.imu_from_camera};
    track.camera.time_offset = fit.offset;
    placed.camera = track.camera;
    placed.excitation.turn = rateCovariance(gyro, turns, fit.offset);
    if (!placed.excitation.turnsTwoWays()) {
      result_->findings.push_back(
          {.severity = Severity::kError,
           .kind = "little_motion",
           .message = fmt::format("While {} sees the board the rig hardly turns, or only "
                                  "about one axis: {} of the IMU.",
                                  track.camera.name, turnAdvice(placed.excitation, nullptr)),
           .camera = track.camera.name});
    }
    const double focal_px = track.camera.lens.value().parameters()[0];
    placed.frozen = std::ranges::count_if(track.repeats, [&, fit = fit](const auto& stamps) {
      const Vector3d rate =
          gyro.between(stamps.first + fit.offset, stamps.second + fit.offset).value_or(fit.bias);
      return focal_px * (rate - fit.bias).norm() * toSeconds(stamps.second - stamps.first) > 2.0;
    });
    gyro_bias_ += (fit.bias - gyro_bias_) / static_cast<double>(number + 1);
  }

  const Capture* capture_;
  std::vector<ImuSample> samples_;
  const Executor* executor_;
  ImuCalibration* result_;
  Chain chain_;
  std::vector<BoardTrack> tracks_;
  Vector3d gyro_bias_ = Vector3d::Zero();
};

}  // namespace

void checkLenses(const Log& log, const CaptureOptions& options) {
  for (const CapturedCamera& one : chooseCameras(log, options)) {
    if (!one.known)
      throw Error({}, one.camera.name + " has no lens",
                  "Calibrate the cameras first, or bring their rig or Kalibr chain, or leave the "
                  "camera out");
    if (one.known->imageBox() != one.camera.imageBox()) {
      throw Error({},
                  fmt::format("the images of {} are {} x {}, but it is calibrated for {} x {}",
                              one.camera.name, one.camera.width, one.camera.height,
                              one.known->width, one.known->height),
                  "Use the calibration made at this resolution");
    }
  }
}

ImuCalibration solveImu(const Capture& capture, std::vector<ImuSample> samples,
                        const std::optional<Imu>& known, const ImuOptions& options,
                        const Executor& executor, const Progress& progress) {
  ImuCalibration result{.log = capture.log, .options = options, .findings = capture.findings};

  for (const CapturedCamera& one : capture.cameras) result.cameras.push_back({one.camera});
  result.imu = known ? *known : typicalImu(capture.log->index());
  if (!known) {
    result.findings.push_back(
        {Severity::kNote, "typical_noise",
         "The rig has no IMU noise, so a typical MEMS sensor's is used. Calibrate the noise "
         "from a recording at rest."});
  }
  ImuCorrection before = result.imu.correction.value_or(ImuCorrection{});
  before.bias = {};
  for (ImuSample& sample : samples) sample = before(sample);

  ImuSteps steps(capture, std::move(samples), executor, result);
  partOf(progress, 0.0, 1.0)("Aligning the clocks", 0.0);
  result.solved = steps.checkImu() && steps.alignTurns() && steps.alignForces() &&
                  steps.solve(partOf(progress, 0.2, 1.0));
  if (result.solved) {
    ImuCorrection& correction = result.imu.correction.value();
    correction.gyro_matrix *= before.gyro_matrix;
    correction.accel_matrix *= before.accel_matrix;
    if (!options.lenses) judgeLenses(capture, executor, result.findings);
    judgeImuCalibration(capture, result);
  }
  sortWorstFirst(result.findings);
  return result;
}

ImuCalibration calibrateImu(const std::shared_ptr<const Log>& recording, const Target& target,
                            CaptureOptions choice, const ImuOptions& options,
                            const Executor& executor, const Progress& progress) {
  const std::shared_ptr<const Log> log = bindStreams(recording, choice.rig);
  if (log->index().find(StreamKind::kImu) == nullptr)
    throw Error({log->index().name}, "the log has no IMU samples",
                "Record the IMU with the images");
  checkLenses(*log, choice);
  choice.continuous = true;
  const double search = log->index().hasImages() ? 0.85 : 0.0;
  const Rig known = layOver(log->index().rig, choice.rig.value_or(Rig{}));
  const Capture capture =
      captureTarget(log, target, choice, executor, partOf(progress, 0.0, search));
  ImuCalibration result = solveImu(capture, log->readImu(-kMaxTime, kMaxTime), known.imu, options,
                                   executor, partOf(progress, search, 1.0));
  if (result.verdict() != Verdict::kFailed && choice.rig) judgeAgainstRig(known, result);
  return result;
}

Rig applyImuCalibration(const Rig& previous, const ImuCalibration& calibration) {
  if (calibration.verdict() == Verdict::kFailed)
    throw Error({}, "the calibration failed", "Follow its findings and calibrate again");
  Rig rig = previous;
  rig.imu = previous.imu.value_or(calibration.imu);
  rig.imu->correction = calibration.imu.correction;
  // By group, how its first camera that was recorded has changed.
  struct Change {
    Pose pose;
    Nanoseconds time_offset;
    const Camera* camera;
  };
  std::map<int, Change> changes;
  const auto group_of = [&](const Camera& camera) {
    return previous.body == BodyFrame::kImu ? 0 : camera.group;
  };
  std::vector<bool> placed(previous.cameras.size());
  for (const PlacedCamera& one : calibration.cameras) {
    const std::optional<std::size_t> number = previous.findCamera(one.camera.name);
    (number ? rig.cameras[*number] : rig.cameras.emplace_back()) = one.camera;
    if (!number) continue;
    const Camera& before = previous.cameras[*number];
    placed[*number] = true;
    keepMasksAndReadout(before, rig.cameras[*number]);
    changes.try_emplace(group_of(before),
                        Change{one.camera.body_from_camera * before.body_from_camera.inverse(),
                               one.camera.time_offset - before.time_offset, &one.camera});
  }
  rig.body = BodyFrame::kImu;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    Camera& camera = rig.cameras[i];
    const int group = group_of(camera);
    camera.group = 0;
    if (i >= placed.size() || placed[i]) continue;
    if (const auto change = changes.find(group); change != changes.end()) {
      camera.body_from_camera = change->second.pose * camera.body_from_camera;
      camera.time_offset += change->second.time_offset;
      chainProvenance(
          *change->second.camera, camera,
          std::array{CameraValue::kTimeOffset, CameraValue::kRotation, CameraValue::kPosition});
    } else if (previous.body != BodyFrame::kImu) {
      camera.group = std::min<int>(group + 1, kMostCameras);
      rig.body = BodyFrame::kCameras;
    }
  }
  return rig;
}

}  // namespace boresight
