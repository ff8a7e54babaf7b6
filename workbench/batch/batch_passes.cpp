#include "workbench/batch/batch_passes.h"

#include <fmt/core.h>

#include "calib/bundle/lens_start.h"
#include "calib/camera/lens_fit.h"
#include "calib/inertial/excitation.h"
#include "calib/inertial/imu_signal.h"
#include "calib/result/verdict.h"
#include "core/rig/overlaps.h"
#include "core/rig/overlay.h"
#include "io/diagnostics/diagnostics.h"
#include "io/exchange/lens_refit.h"
#include "io/log/cached_log.h"
#include "workbench/batch/blind_start.h"
#include "workbench/batch/flight_tracks.h"
#include "workbench/batch/lively_spans.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

/// The first passes only seek a rig good enough to track with, so they use an excerpt this long.
constexpr double kExcerptS = 25.0;
constexpr double kShortestFlightS = 3.0;

enum class Extent : std::uint8_t { kExcerpt, kGuessOnExcerpt, kAllLogs };

/// A batch that has been tracked with one rig and brought near its solution.
struct Pass {
  Batch batch;
  bool fits = false;
  double inliers = 0.0;  ///< Each camera's inlier count over its RMS error in pixels, summed.

  /// Whether the rig flew well enough that no guess would do better.
  [[nodiscard]] bool sound() const {
    constexpr double kWorstNoisePx = 0.7;
    const BatchFlight& flight = batch.flights.front();
    return fits && flight.restarts == 0 && 3 * flight.tracked_frames > 2 * flight.stamps.size() &&
           std::ranges::all_of(batch.cameras, [](const BatchCamera& camera) {
             return camera.noise_px < kWorstNoisePx * std::max(1.0, camera.size.x() / 640.0);
           });
  }
};

/// Whether the features were predicted and matched so badly that tracking again is worth its time.
bool differsMuch(const Rig& rig, const Batch& batch) {
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const Camera& camera = rig.cameras[i];
    const Eigen::VectorXd step = BatchCamera(camera).stepTo(batch.cameras[i]);
    const Camera solved = batch.cameras[i].appliedTo(camera);
    if (step.head<3>().norm() > 1.0 * kDegree || step.segment<3>(kMountShift).norm() > 0.1 ||
        worstErrorPx(solved.lens.value(), raysOf(camera, 4, 60.0 * kDegree)) > 0.025 * camera.width)
      return true;
  }
  return !batch.accel_matrix.isIdentity(0.05) || batch.flights.front().restarts > 0;
}

class Passes {
 public:
  Passes(const BatchInput& input, const Executor& executor, Findings& findings)
      : input_(&input), executor_(&executor), findings_(&findings) {}

  std::optional<RoughBatch> run(const Progress& progress) {
    if (!bindLogs()) return std::nullopt;
    std::optional<Pass> pass;
    Findings refusals;
    for (const std::shared_ptr<const Log>& log : input_->logs) {
      const std::size_t first = refusals.size();
      pass = startOn(log, partOf(progress, 0.0, 0.65), refusals);
      if (pass) break;
      if (input_->logs.size() == 1) continue;
      for (Finding& refusal : std::span(refusals).subspan(first))
        refusal.message = log->index().name + ": " + refusal.message;
    }
    if (!pass) {
      *findings_ = refusals;
      return std::nullopt;
    }
    if (guessed_ || !excerpt_is_whole_ || differsMuch(start_, pass->batch)) {
      const Rig rig = rigToTrackWith(pass->batch);
      // Measuring the noise takes several rounds, which cost far less on the excerpt.
      const bool measured =
          !excerpt_is_whole_ && refineBatch(pass->batch, *executor_, partOf(progress, 0.65, 0.65));
      Pass again = track(rig, Extent::kAllLogs, partOf(progress, 0.65, 1.0),
                         measured ? &pass->batch : nullptr);
      if (!again.fits) {
        findings_->push_back(explain(again.batch));
        return std::nullopt;
      }
      pass = std::move(again);
    }
    return RoughBatch{stated_, guessed_, typical_imu_, std::move(pass->batch)};
  }

 private:
  [[nodiscard]] std::optional<LensModel> modelFor(const Camera& stated) const {
    return input_->model || !stated.lens ? input_->model : stated.lens->model();
  }

  /// Seeks a rig that is good enough to track with, on an excerpt of that log. If there is none,
  /// `refusals` gets the reason.
  std::optional<Pass> startOn(const std::shared_ptr<const Log>& log, const Progress& progress,
                              Findings& refusals) {
    excerpt_log_ = log;
    excerpt_ =
        liveliestPart(Playback(log, stated_, input_->selection), input_->selection, kExcerptS);
    start_ = stated_;
    const bool flyable = !findFlightFault(stated_);
    std::optional<Pass> pass;
    if (flyable) {
      for (Camera& camera : start_.cameras) camera.lens = refittedLens(camera, modelFor(camera));
      pass = track(start_, Extent::kExcerpt, partOf(progress, 0.0, 0.6));
    }
    if (pass && pass->sound()) return pass;
    Findings of_guess;
    if (tryGuess(pass, partOf(progress, flyable ? 0.6 : 0.0, 1.0), of_guess) ||
        (pass && pass->fits))
      return pass;
    if (pass) of_guess = {explain(pass->batch)};
    std::ranges::move(of_guess, std::back_inserter(refusals));
    return std::nullopt;
  }

  bool bindLogs() {
    for (const std::shared_ptr<const Log>& log : input_->logs) {
      const Playback playback(log, stated_.cameras.empty() ? input_->rig : stated_,
                              input_->selection);
      if (playback.log().index().find(StreamKind::kImu) == nullptr)
        throw Error({log->index().name}, "the log has no IMU samples",
                    "Record the IMU with the images, or add the autopilot's log");
      if (stated_.cameras.empty()) {
        takeRig(playback);
      } else if (playback.rig().cameraNames() != stated_.cameraNames()) {
        throw Error({log->index().name}, "it lacks a camera of the first log",
                    "Name the cameras that all logs have, or calibrate from one at a time");
      }
      checkImu(playback);
      if (log != input_->logs.front() && input_->selection.cameras.empty() &&
          log->index().cameras.size() > input_->logs.front()->index().cameras.size())
        findings_->push_back(
            {Severity::kWarning, "camera_left_out",
             log->index().name +
                 " has more cameras than the first log. Only those of the first are calibrated."});
    }
    return verdictOf(*findings_) != Verdict::kFailed;
  }

  /// A small change of one camera spoils the stereo depths of a pair.
  void warnOfPartners(const Rig& whole) {
    for (const Overlap& link : effectiveOverlaps(whole)) {
      const bool has_parent = stated_.findCamera(link.parent).has_value();
      if (has_parent == stated_.findCamera(link.child).has_value()) continue;
      findings_->push_back({Severity::kWarning, "camera_left_out",
                            fmt::format("{} shares a view with {}, which is left out, so the pose "
                                        "between them changes unchecked. Calibrate both together.",
                                        has_parent ? link.parent : link.child,
                                        has_parent ? link.child : link.parent)});
    }
  }

  void takeRig(const Playback& playback) {
    stated_ = rigAsLogged(playback);
    warnOfPartners(layOver(playback.log().index().rig, input_->rig.value_or(Rig{})));
    typical_imu_ = !stated_.imu;
    if (typical_imu_) stated_.imu = typicalImu(playback.log().index());
    const double length_s =
        playback.frameSeconds(playback.frameCount() - 1) - playback.frameSeconds(0);
    excerpt_is_whole_ = input_->logs.size() == 1 && length_s < 2.0 * kExcerptS;
  }

  [[nodiscard]] std::vector<ImuSample> imuOf(const Playback& playback) const {
    std::vector<ImuSample> samples = playback.log().readImu(
        playback.frameTime(0), playback.frameTime(playback.frameCount() - 1));
    std::ranges::transform(samples, samples.begin(),
                           stated_.imu.value().correction.value_or(ImuCorrection{}));
    return samples;
  }

  void checkImu(const Playback& playback) {
    const std::vector<ImuSample> samples = imuOf(playback);
    const double span_s =
        samples.empty() ? 0.0 : toSeconds(samples.back().time - samples.front().time);
    if (span_s >= kShortestFlightS) {
      judgeImuUnits(samples, *findings_);
      return;
    }
    findings_->push_back(
        {Severity::kError, "short_flight",
         fmt::format(
             "In {} the cameras and the IMU run together for only {:.1f} s. Record half a minute "
             "or more, with both on one clock.",
             playback.log().index().name, span_s)});
  }

  /// `measured` is a batch whose noise this one starts with.
  [[nodiscard]] Pass track(const Rig& rig, Extent extent, const Progress& progress,
                           const Batch* measured = nullptr) const {
    std::vector<std::shared_ptr<const Playback>> playbacks;
    const bool whole = extent == Extent::kAllLogs;
    for (const std::shared_ptr<const Log>& log : whole ? input_->logs : std::vector{excerpt_log_})
      playbacks.push_back(std::make_shared<const Playback>(cacheImages(log, kImagesToCache), rig,
                                                           whole ? input_->selection : excerpt_));
    // A pass with a guessed rig is always followed by another.
    const Revisits revisits =
        extent == Extent::kGuessOnExcerpt ? Revisits::kSkipped : Revisits::kSought;
    Pass pass{trackFlights(playbacks, stated_.imu.value(), revisits, *executor_,
                           partOf(progress, 0.0, 0.7))};
    if (measured != nullptr) {
      pass.batch.noise = measured->noise;
      pass.batch.shake_rad = measured->shake_rad;
      pass.batch.noise_measured = true;
    }
    std::ranges::transform(start_.cameras, std::back_inserter(pass.batch.priors), widePrior);
    pass.fits = solveRoughly(pass.batch, partOf(progress, 0.7, 1.0)) &&
                std::ranges::all_of(pass.batch.cameras, [](const BatchCamera& camera) {
                  return lensOf(camera.lens).has_value();
                });
    if (pass.fits) pass.inliers = countInliers(pass.batch);
    const BatchFlight& flight = pass.batch.flights.front();
    logInfo(fmt::format(
        "A pass has poses for {} of {} frames, {} restarts, {} revisits and {:.0f} inliers",
        flight.tracked_frames, flight.stamps.size(), flight.restarts, flight.revisits,
        pass.inliers));
    return pass;
  }

  /// A camera's observations count by how well they fit, so that passes can be compared.
  [[nodiscard]] static double countInliers(const Batch& batch) {
    double count = 0.0;
    for (const FeatureErrors::Sum& camera : featureErrors(batch).cameras) {
      if (camera.count > 0)
        count += static_cast<double>(camera.count) / std::max(camera.rmsPx(), 0.3);
    }
    return count;
  }

  /// Replaces the pass by one from a guessed rig, if that does clearly better.
  bool tryGuess(std::optional<Pass>& pass, const Progress& progress, Findings& findings) {
    const Playback playback(excerpt_log_, stated_, excerpt_);
    const std::vector<ImuSample> samples = imuOf(playback);
    if (const Excitation motion{samples.size() < 2 ? Matrix3d::Zero()
                                                   : rateCovariance(MeanRates(samples))};
        !motion.turnsTwoWays()) {
      findings.push_back(
          {Severity::kError, "little_motion",
           "The rig hardly turns, or only about one axis, which does not show an unknown camera: " +
               turnAdvice(motion, nullptr) + " of the IMU."});
      return false;
    }
    const std::optional<Rig> guess =
        guessRig(playback, *executor_, partOf(progress, 0.0, 0.4), findings);
    if (!guess) return false;
    const Rig before = std::exchange(start_, pass ? *guess : withKnownLenses(*guess));
    Pass guessed = track(start_, Extent::kGuessOnExcerpt, partOf(progress, 0.4, 1.0));
    if (!guessed.fits || (pass && guessed.inliers < 1.2 * pass->inliers)) {
      findings.push_back(explain(guessed.batch));
      start_ = before;
      return false;
    }
    for (std::size_t i = 0; i < start_.cameras.size(); ++i) {
      Camera solved = guessed.batch.cameras[i].appliedTo(start_.cameras[i]);
      const LensModel guessed_model = solved.lens.value().model();
      solved.lens = refittedLens(solved, modelFor(stated_.cameras[i]));
      guessed.batch.cameras[i] = BatchCamera(solved);
      // The other priors stay where no flight has moved them, so that none is counted twice.
      if (pass || !stated_.cameras[i].lens) start_.cameras[i].lens = solved.lens;
      start_.cameras[i].body_from_camera.rotation = solved.body_from_camera.rotation;
      // A prior has one column for each parameter of its lens model.
      if (solved.lens.value().model() != guessed_model)
        guessed.batch.priors[i] = widePrior(start_.cameras[i]);
    }
    start_.overlaps = stated_.overlaps;
    pass = std::move(guessed);
    guessed_ = true;
    return true;
  }

  /// For a rig whose cameras are calibrated, but not placed against the IMU.
  [[nodiscard]] Rig withKnownLenses(Rig guess) const {
    for (std::size_t i = 0; i < guess.cameras.size(); ++i) {
      const Camera& known = stated_.cameras[i];
      if (!known.lens) continue;
      guess.cameras[i].lens = refittedLens(known, modelFor(known));
      const auto first = std::ranges::find_if(stated_.cameras, [&](const Camera& other) {
        return other.lens && stated_.places(other, known);
      });
      guess.cameras[i].body_from_camera =
          guess.cameras[first - stated_.cameras.begin()].body_from_camera *
          first->body_from_camera.inverse() * known.body_from_camera;
    }
    return guess;
  }

  [[nodiscard]] Rig rigToTrackWith(const Batch& batch) const {
    Rig rig = start_;
    for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
      rig.cameras[i] = batch.cameras[i].appliedTo(rig.cameras[i]);
      rig.cameras[i].provenance.items.fill({guessed_ ? ValueSource::kTyped : ValueSource::kFlight});
    }
    rig.imu = imuOfBatch(stated_.imu.value(), batch);
    return rig;
  }

  [[nodiscard]] static Finding explain(const Batch& batch) {
    constexpr std::size_t kFewestFeatures = 8;
    if (std::ranges::all_of(batch.features, [](const FeatureCounts& counts) {
          return counts.followed <= kFewestFeatures * counts.images;
        }))
      return {Severity::kError, "no_texture",
              "Too few features can be followed in the images. Record where the cameras see sharp, "
              "textured things."};
    if (const BatchFlight& flight = batch.flights.front(); flight.tracked_frames == 0)
      return {
          Severity::kError, "no_start",
          "The estimator never starts (" + flight.refusal +
              "). Move the rig to and fro as well as turning it, and see what the doctor says."};
    return noFitFinding();
  }

  const BatchInput* input_;
  const Executor* executor_;
  Findings* findings_;
  std::shared_ptr<const Log> excerpt_log_;
  Selection excerpt_;  ///< The liveliest part of that log.
  bool excerpt_is_whole_ = true;
  Rig stated_;
  Rig start_;  ///< The mean of the priors, with the lens models that are solved for.
  bool guessed_ = false;
  bool typical_imu_ = false;
};

}  // namespace

Lens refittedLens(const Camera& camera, std::optional<LensModel> model) {
  constexpr double kWidestRadtan = 62.0 * kDegree;
  constexpr int kCells = 16;
  const Lens& lens = camera.lens.value();
  if (model == lens.model()) return lens;
  const std::vector<SeenRay> rays = raysOf(camera, kCells, kPi);
  const bool narrow = rays.size() == raysOf(camera, kCells, kWidestRadtan).size();
  const LensModel chosen = model.value_or(narrow ? LensModel::kRadtan : LensModel::kKb4);
  const bool planar = chosen == LensModel::kRadtan || chosen == LensModel::kRadtan8;
  const std::optional<Lens> fit =
      fitLensTo(planar ? raysOf(camera, kCells, kWidestRadtan) : rays, {chosen});
  if (!fit)
    throw Error(
        {"--model"},
        fmt::format("{} cannot describe the lens of {}", kLensModelNames[chosen], camera.name),
        "Choose another model");
  return *fit;
}

Finding noFitFinding() {
  return {Severity::kError, "no_fit",
          "No motion fits both the images and the IMU. See what the doctor says of the log."};
}

Imu imuOfBatch(Imu stated, const Batch& batch) {
  if (batch.matrices_held) return stated;
  const ImuCorrection before = stated.correction.value_or(ImuCorrection{});
  stated.correction = {
      batch.gyro_matrix * before.gyro_matrix,
      batch.accel_matrix * before.accel_matrix,
      {batch.gyro_matrix * before.bias.gyro, batch.accel_matrix * before.bias.accel},
      kUsualGyroScale};
  return stated;
}

std::optional<RoughBatch> trackAndSolveRoughly(const BatchInput& input, const Executor& executor,
                                               const Progress& progress, Findings& findings) {
  return Passes(input, executor, findings).run(progress);
}

}  // namespace boresight
