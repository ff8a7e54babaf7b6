// Calibration from a flight, and what rests on its batch solution.
#include "workbench/batch/flight_calibration.h"

#include <chrono>

#include <fmt/core.h>

#include "bench/program.h"
#include "bench/topics.h"
#include "calib/camera/lens_fit.h"
#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/params/declarations.h"
#include "core/rig/rig_file.h"
#include "io/log/cached_log.h"
#include "io/open/open_log.h"
#include "io/sim/imu_flaws.h"
#include "io/sim/simulated_log.h"
#include "io/sim/true_camera.h"
#include "workbench/batch/batch_reference.h"
#include "workbench/doctor/doctor.h"

namespace boresight::bench {
namespace {

/// Returns the seconds and the peak megabytes of `calibrate flight` on two threads.
std::pair<double, double> timeCalibration(const std::filesystem::path& log,
                                          const std::filesystem::path& out) {
  const auto start = std::chrono::steady_clock::now();
  const double megabytes =
      peakMegabytes({"calibrate", "flight", log, "--threads", "2", "--out", out});
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          megabytes};
}

/// Each image is rendered or decoded once, however often the flight is tracked.
std::shared_ptr<const Log> decodedOnce(const std::shared_ptr<const Log>& log,
                                       const Scenario& scenario) {
  return cacheImages(log, static_cast<std::size_t>(60.0 * scenario.duration_s));
}

std::shared_ptr<const Log> renderedOnce(const Scenario& scenario) {
  return decodedOnce(simulate(scenario), scenario);
}

/// One rig's ATE on one log varies by a factor of two with the frame at which the flight starts, so
/// this is the mean over several starts.
double meanAteM(const std::shared_ptr<const Log>& log, const Rig& rig) {
  constexpr double kStartsApartS = 0.5;
  std::vector<Trial> trials(5);
  Executor(0).forEach(trials.size(), [&](std::size_t i) {
    const Selection part{{}, kStartsApartS * static_cast<double>(i), {}};
    trials[i] = runTogether(log, {{.name = {}, .selection = part, .rig = rig}}).front();
  });
  return meanOf(trials, &Trial::ateM);
}

std::vector<double> ranksOf(const std::vector<double>& values) {
  std::vector<double> ranks;
  ranks.reserve(values.size());
  for (const double value : values)
    ranks.push_back(static_cast<double>(
        std::ranges::count_if(values, [=](double other) { return other < value; })));
  return ranks;
}

/// Spearman's coefficient, for values without ties.
double rankCorrelation(const std::vector<double>& first, const std::vector<double>& second) {
  const std::vector<double> a = ranksOf(first);
  const std::vector<double> b = ranksOf(second);
  double squares = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) squares += square(a[i] - b[i]);
  const auto count = static_cast<double>(a.size());
  return 1.0 - 6.0 * squares / (count * (count * count - 1.0));
}

/// Each pose with the position that the path has `delay` later.
Trajectory withEarlierPositions(const Trajectory& path, Nanoseconds delay) {
  Trajectory moved;
  for (const auto& [time, pose] : path) {
    if (const std::optional<Pose> later = poseAt(path, time + delay))
      moved.push_back({time, {pose.rotation, later->translation}});
  }
  return moved;
}

/// Each draw is ranked by ground truth once for each delay of its positions.
void rankSettings(const std::string& name, const std::shared_ptr<const Log>& log,
                  const std::vector<Nanoseconds>& truth_delays) {
  // A rank correlation of thirty is itself uncertain by a tenth, so there are several draws.
  constexpr std::size_t kSettings = 30;
  constexpr std::size_t kDraws = 3;
  // Each is drawn between a quarter and four times its default, evenly in its logarithm.
  constexpr std::array kKeys{"threshold.budget",        "smoother.keyframes",
                             "smoother.pixel_noise_px", "imu.gyro_noise_scale",
                             "imu.accel_noise_scale",   "frontend.fast_threshold"};
  const Reference batch = solveReference(log, std::nullopt, Executor(0), {});
  const Trajectory logged = Playback(log, std::nullopt).readGroundTruth();
  Random random(1);
  for (std::size_t draw = 1; draw <= kDraws; ++draw) {
    std::vector<Variant> variants(kSettings);
    for (Variant& variant : variants) {
      for (const char* key : kKeys) {
        const ParamDeclaration& param = findParam(key);
        const double value = param.get(variant.params) * std::pow(4.0, random.uniform(-1.0, 1.0));
        param.set(variant.params,
                  param.valueAt(param.shareOf(std::clamp(value, param.min, param.max))));
      }
    }
    const std::vector<Trial> trials = runTogether(log, variants);
    for (const Nanoseconds delay : truth_delays) {
      const Reference truth{ReferenceKind::kTruth, withEarlierPositions(logged, delay)};
      std::vector<double> by_batch;
      std::vector<double> by_truth;
      for (const Trial& trial : trials) {
        const std::optional<FlightScore> score = scoreFlight(trial.analysis.estimate, batch);
        if (!score) continue;
        by_batch.push_back(score->error_m);
        by_truth.push_back(scoreFlight(trial.analysis.estimate, truth).value().error_m);
      }
      fmt::print("| {}, draw {} | {} | {:.4f} | {:.4f} | {} | {:.4f} | {:.2f} |\n", name, draw,
                 delay / kMillisecond, scoreFlight(batch.path, truth).value().error_m,
                 batch.deviation_m, by_truth.size(), median(by_truth),
                 rankCorrelation(by_batch, by_truth));
    }
  }
}

constexpr std::array kErrorNames{"time offset ms",     "readout ms", "focal length px",
                                 "principal point px", "rotation °", "position mm",
                                 "baseline mm"};
/// For each of those: the mean squares of the errors, and of the stated deviations.
using ErrorSquares = Eigen::Array<double, kErrorNames.size(), 2>;

/// Writes the rough four-camera flight, with one camera thermal and with no calibration.
Scenario writeBareFlight(std::size_t seed, const std::filesystem::path& folder) {
  peakMegabytes({"simulate", "demo-rough", "--seed", std::to_string(seed), "--thermal", "cam3",
                 "--out", folder});
  for (const auto& sensor : std::filesystem::directory_iterator(folder / "mav0")) {
    if (sensor.is_directory()) std::filesystem::remove(sensor.path() / "sensor.yaml");
  }
  Scenario scenario = makeScenario(fmt::format("demo-rough:{}", seed));
  scenario.makeThermal("cam3");
  return scenario;
}

/// The last row is left at zero.
ErrorSquares errorsOfCamera(const FlightCamera& found, const Camera& truth) {
  const Camera& camera = found.camera;
  const Eigen::VectorXd variances = found.judged.deviations.cwiseAbs2();
  const Vector6d step = stepBetween(truth.body_from_camera, camera.body_from_camera);
  const Vector2d centre = Vector2d(&camera.lens.value().parameters()[2]) -
                          Vector2d(&truth.lens.value().parameters()[2]);
  ErrorSquares squares;
  squares << 1e6 * square(toSeconds(camera.time_offset - truth.time_offset)),
      1e6 * variances[kTimeOffsetPart], 1e6 * square(camera.readout_s - truth.readout_s),
      1e6 * variances[kReadoutPart],
      square(centralFocalPx(camera.lens.value()) - centralFocalPx(truth.lens.value())),
      square(found.judged.values[CameraValue::kFocalLength].deviation), centre.squaredNorm() / 2.0,
      variances.segment<2>(kLensPart + 2).mean(),
      step.head<3>().squaredNorm() / 3.0 / square(kDegree),
      variances.segment<3>(kMountTurn).mean() / square(kDegree),
      1e6 * step.tail<3>().squaredNorm() / 3.0, 1e6 * variances.segment<3>(kMountShift).mean(), 0.0,
      0.0;
  return squares;
}

/// The means over the cameras, and over their pairs.
ErrorSquares errorsOfFlight(const FlightCalibration& found, const Scenario& scenario) {
  const auto truth = [&](std::size_t camera) {
    return trueCamera(scenario, camera, 0.5 * scenario.duration_s);
  };
  ErrorSquares squares = ErrorSquares::Zero();
  for (std::size_t i = 0; i < found.cameras.size(); ++i)
    squares +=
        errorsOfCamera(found.cameras[i], truth(i)) / static_cast<double>(found.cameras.size());
  for (const JudgedPair& pair : found.pairs) {
    const double baseline_m = (truth(pair.first).body_from_camera.translation -
                               truth(pair.second).body_from_camera.translation)
                                  .norm();
    squares.bottomRows<1>() += 1e6 *
                               Eigen::Array<double, 1, 2>(square(pair.length_m - baseline_m),
                                                          square(pair.baseline.deviation)) /
                               static_cast<double>(found.pairs.size());
  }
  return squares;
}

}  // namespace

void flightFromNoRig(const Settings& settings) {
  const std::filesystem::path folder = scratchFolder();
  printTable(
      "The rough four-camera rig with a thermal camera, from no calibration (simulated, on disk)",
      "seed | length s | takes s | ATE m with the result | with the true rig | ratio");
  Vector2d sums_m = Vector2d::Zero();
  for (int seed = 1; seed <= settings.seeds; ++seed) {
    const Scenario scenario = writeBareFlight(seed, folder);
    const double seconds = timeCalibration(folder, folder / "out").first;
    Rig truth = scenario.rig;
    for (std::size_t i = 0; i < truth.cameras.size(); ++i)
      truth.cameras[i] = trueCamera(scenario, i, 0.0);
    truth.imu.value().correction = ImuFlaws(scenario).trueCorrection();
    const std::shared_ptr<const Log> log = decodedOnce(openLog(folder), scenario);
    const Vector2d errors_m(meanAteM(log, readRig(YamlValue::load(folder / "out/rig.yaml"))),
                            meanAteM(log, truth));
    sums_m += errors_m;
    fmt::print("| {} | {:.0f} | {:.1f} | {:.4f} | {:.4f} | {:.2f} |\n", seed, scenario.duration_s,
               seconds, errors_m[0], errors_m[1], errors_m[0] / errors_m[1]);
  }
  fmt::print("| mean | | | {:.4f} | {:.4f} | {:.2f} |\n", sums_m[0] / settings.seeds,
             sums_m[1] / settings.seeds, sums_m[0] / sums_m[1]);
  std::filesystem::remove_all(folder);
}

void flightDeviations(const Settings& settings) {
  const std::filesystem::path folder = scratchFolder();
  const int runs = 6 * settings.seeds;
  ErrorSquares sum = ErrorSquares::Zero();
  int solved = 0;
  for (int seed = 1; seed <= runs; ++seed) {
    const Scenario scenario = writeBareFlight(seed, folder);
    const FlightCalibration found =
        calibrateFlight({{openLog(folder)}}, HeldOutPart::kSkipped, Executor(0), {});
    std::filesystem::remove_all(folder);
    if (found.verdict() == Verdict::kFailed) continue;
    sum += errorsOfFlight(found, scenario);
    ++solved;
  }
  const ErrorSquares rms = (sum / solved).sqrt();
  printTable(
      fmt::format("The rough four-camera rig from no calibration: {} of {} runs solved (simulated)",
                  solved, runs),
      "value | RMS error | stated | ratio");
  for (Eigen::Index i = 0; i < rms.rows(); ++i)
    fmt::print("| {} | {:.3f} | {:.3f} | {:.2f} |\n", kErrorNames.at(i), rms(i, 0), rms(i, 1),
               rms(i, 0) / rms(i, 1));
}

void batchRanking(const Settings& settings) {
  printTable("Random settings, ranked by the batch trajectory and by ground truth",
             "log | truth's positions moved by ms | the batch's ATE m | stated | settings | their "
             "median ATE m | rank correlation");
  // The images of MH05 show its ground truth's positions to be late; see
  // docs/calibration-results.md.
  if (const auto clip = settings.realData("logs/euroc-mh05-mono"))
    rankSettings("MH05", cacheImages(openLog(*clip), 3), {0, 25 * kMillisecond});
  rankSettings("stereo-rough (simulated)", renderedOnce(makeScenario("stereo-rough")), {0});
}

void batchGrowth(const Settings& /*settings*/) {
  const std::filesystem::path folder = scratchFolder();
  printTable("`calibrate flight` against the length of the log (simulated, on disk)",
             "log | takes s | peak MB");
  for (const char* length_s : {"20", "200"}) {
    peakMegabytes({"simulate", "mono", "--duration", length_s, "--out", folder});
    const auto [seconds, megabytes] = timeCalibration(folder, folder / "out");
    fmt::print("| mono, {} s | {:.1f} | {:.0f} |\n", length_s, seconds, megabytes);
  }
  std::filesystem::remove_all(folder);
}

void cleanDoctor(const Settings& settings) {
  printTable("The doctor on 10 s of sound rigs (simulated)",
             "scenario | runs | with an error | with a warning | findings");
  for (const char* name : {"mono", "stereo", "thermal", "aprilgrid", "imu-thermal"}) {
    std::vector<Findings> runs(std::size_t{2} * settings.seeds);
    Executor(0).forEach(runs.size(), [&](std::size_t number) {
      Scenario scenario = makeScenario(fmt::format("{}:{}", name, number + 1));
      scenario.duration_s = 10.0;
      // Some scenarios put their cameras' clocks out of step on purpose.
      Rig rig = scenario.rig;
      for (std::size_t i = 0; i < rig.cameras.size(); ++i)
        rig.cameras[i].time_offset = trueCamera(scenario, i, 0.0).time_offset;
      runs[number] =
          examine(renderedOnce(scenario), scenario.poster ? std::optional(rig) : std::nullopt, {},
                  Executor(1), {})
              .findings;
    });
    std::vector<std::string> kinds;
    for (const Findings& findings : runs) {
      for (const Finding& finding : findings) {
        if (finding.severity != Severity::kNote) kinds.push_back(finding.kind);
      }
    }
    fmt::print("| {} | {} | {} | {} | {} |\n", name, runs.size(),
               std::ranges::count(runs, Severity::kError, worstSeverity),
               std::ranges::count(runs, Severity::kWarning, worstSeverity), joinNames(kinds));
  }
}

}  // namespace boresight::bench
