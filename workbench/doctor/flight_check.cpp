#include <fmt/format.h>

#include "core/geometry/axis_maps.h"
#include "io/diagnostics/diagnostics.h"
#include "io/log/cached_log.h"
#include "workbench/analysis/analysis.h"
#include "workbench/batch/lively_spans.h"
#include "workbench/doctor/checks.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

constexpr double kTrialS = 6.0;
/// A start takes up to two seconds, and the noise is checked after two more.
constexpr double kShortestTrialS = 3.0;
/// Limits on the accelerometer's chi-square over its expected value: five and three sigma.
constexpr double kContradicts = 25.0;
constexpr double kAgrees = 9.0;

/// 600 MB. Larger images are decoded anew for each trial.
constexpr std::size_t kMostCachedPixels = 300'000'000;

struct TrialFlight {
  std::string failure;  ///< Empty if it flew.
  double misfit = 0.0;
  std::vector<Vector2d> errors_px = {};  ///< Each frame's time and reprojection error.
};

/// Runs the estimator with default parameters on `part` of the log, until it ends or diverges.
TrialFlight tryFlight(const std::shared_ptr<const Log>& log, const Rig& rig, const Selection& part,
                      const Executor& executor, const Progress& progress) {
  const auto playback = std::make_shared<const Playback>(log, rig, part);
  Analysis analysis;
  logDebug(fmt::format("The doctor tries a flight of {} frames", playback->frameCount()));
  const Resources resources{executor, {}, [](DiagnosticLevel, std::string_view line) {
                              logDebug(fmt::format("Trial flight: {}", line));
                            }};
  TrialFlight trial;
  FrameReport report;
  for (Runner runner(playback, {}, EstimatorMode::kOdometry); !runner.finished();) {
    progress("Flying a trial",
             static_cast<double>(runner.nextFrame()) / static_cast<double>(playback->frameCount()));
    report = runner.step(resources);
    if (report.status == Status::kDiverged) {
      trial.failure = "it diverges (" + report.reason + ")";
      return trial;
    }
    analysis.add(*playback, report);
    trial.errors_px.emplace_back(analysis.seconds.back(), FrameDigest(report).reprojection_px);
  }
  if (4 * analysis.estimate.size() < analysis.frameCount()) {
    trial.failure = "it does not start" + (report.state ? " in time" : " (" + report.reason + ")");
    return trial;
  }
  for (const NoiseVerdict& verdict : analysis.consistency.verdicts()) {
    if (verdict.source == "accelerometer" && std::isfinite(verdict.normalised))
      trial.misfit = verdict.normalised;
  }
  if (trial.misfit > kContradicts)
    trial.failure =
        fmt::format("the accelerometer is {:.0f} times as far from the cameras as its noise allows",
                    std::sqrt(trial.misfit));
  return trial;
}

/// The axis errors that drivers commonly make: flipped signs, and x and y exchanged.
std::vector<Matrix3d> usualMistakes() {
  std::vector<Matrix3d> maps = axisMaps();
  std::erase_if(maps, [](const Matrix3d& map) { return map(2, 2) == 0.0 || map.isIdentity(); });
  return maps;
}

struct AxisCandidate {
  Matrix3d map;
  double misfit;

  [[nodiscard]] Eigen::Index changedAxes() const { return (map.diagonal().array() != 1.0).count(); }
};

/// A multirotor's thrust is along z, so x and y may read almost zero whatever their signs, and the
/// misfits then differ only by chance. This keeps the candidates that the flight cannot tell from
/// the best, and puts first the one that changes the fewest axes.
void keepLikeliest(std::vector<AxisCandidate>& candidates) {
  constexpr double kChanceRatio = 4.0;
  const double least = std::ranges::min(candidates, {}, &AxisCandidate::misfit).misfit;
  std::erase_if(candidates,
                [=](const AxisCandidate& one) { return one.misfit > kChanceRatio * least; });
  std::ranges::stable_sort(candidates, {}, [](const AxisCandidate& one) {
    return std::pair(one.changedAxes(), one.misfit);
  });
}

}  // namespace

void checkFlight(const std::shared_ptr<const Log>& log, const Selection& selection,
                 const Executor& executor, const Progress& progress, Examination& found) {
  const Playback playback(log, found.rig, selection);
  const std::vector<FrameSpan> spans = liveliestSpans(playback, kTrialS, 1);
  if (spans.empty()) return;
  const std::size_t last = spans.front().second;
  const std::size_t first =
      std::max(spans.front().first, playback.frameAt(playback.frameSeconds(last) - kTrialS));
  const Selection part{selection.cameras, playback.frameSeconds(first),
                       playback.frameSeconds(last)};
  if (*part.to_s - *part.from_s < kShortestTrialS) return;
  const TrialFlight as_given =
      tryFlight(log, found.rig, part, executor, partOf(progress, 0.0, 0.5));
  const Curve errors{{}, 0, CurveStyle::kDots, as_given.errors_px};
  found.conclude({CheckName::kTrialFlight,
                  CheckResult::kPassed,
                  {},
                  {"Reprojection error, px", "s", {errors}}});
  if (as_given.failure.empty()) return;

  const std::string evidence =
      fmt::format("In a trial flight from {:.1f} to {:.1f} s with the default parameters, {}.",
                  *part.from_s, *part.to_s, as_given.failure);
  const std::size_t frames = last - first + 1;
  std::size_t pixels = 0;
  for (const Camera& camera : playback.rig().cameras)
    pixels += frames * camera.width * camera.height;
  const std::shared_ptr<const Log> cached =
      pixels < kMostCachedPixels ? cacheImages(log, frames) : log;
  const std::vector<Matrix3d> maps = usualMistakes();
  std::vector<AxisCandidate> candidates;
  for (std::size_t i = 0; i < maps.size(); ++i) {
    const auto share = [&](std::size_t done) {
      return 0.5 + 0.5 * static_cast<double>(done) / static_cast<double>(maps.size());
    };
    Rig rig = found.rig;
    correctImu(rig, Matrix3d::Identity(), maps[i]);
    const TrialFlight trial =
        tryFlight(cached, rig, part, executor, partOf(progress, share(i), share(i + 1)));
    logDebug(fmt::format("With the accelerometer's {} the misfit is {:.2f}", axisText(maps[i]),
                         trial.misfit));
    if (trial.failure.empty() && trial.misfit < kAgrees)
      candidates.push_back({maps[i], trial.misfit});
  }
  if (candidates.empty()) {
    found.add({Severity::kWarning, "trial_flight",
               evidence +
                   " Replay the log to see why. If nothing is marked there, check the rig's IMU "
                   "noise, and calibrate the IMU again."});
    return;
  }
  keepLikeliest(candidates);
  const AxisCandidate& best = candidates.front();
  const bool rivalled = candidates.size() > 1;
  found.add(
      {Severity::kError, "accel_axes",
       fmt::format("The accelerometer's {} must be taken for x, y and z: its axes must be the "
                   "gyroscope's, and at rest it must read upwards. {} With that change it flies.{}",
                   axisText(best.map), evidence,
                   rivalled ? " Other signs fit this flight about as well. To be sure, ask again "
                              "with a log in which the rig is tilted by hand."
                            : ""),
       RigFix{"Correct the accelerometer's axes",
              [map = best.map](Rig& rig) { correctImu(rig, Matrix3d::Identity(), map); }}});
}

}  // namespace boresight
