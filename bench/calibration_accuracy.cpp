#include <fmt/format.h>

#include "bench/topics.h"
#include "calib/camera/calibration.h"
#include "core/base/random.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"

namespace boresight::bench {
namespace {

using Eigen::ArrayXd;

constexpr std::array kRecordings{"aprilgrid", "charuco", "aruco-grid", "chessboard", "circles"};

CameraCalibration calibrateLog(const std::shared_ptr<const Log>& log, const Target& target,
                               std::optional<LensModel> model) {
  const Executor executor(0);
  return calibrateCameras(captureTarget(log, target, {}, executor, {}), model, executor, {});
}

/// The lenses' numbers, then the second camera's turn and position if there is one.
struct Numbers {
  ArrayXd values;
  ArrayXd deviations;
};

Numbers numbersOf(const std::vector<CameraResult>& cameras) {
  std::vector<double> values;
  std::vector<double> deviations;
  for (const CameraResult& result : cameras) {
    std::ranges::copy(result.camera.lens.value().parameters(), std::back_inserter(values));
    std::ranges::copy(result.lens_deviations, std::back_inserter(deviations));
  }
  if (cameras.size() > 1) {
    std::ranges::copy(stepBetween({}, cameras[0].camera.body_from_camera.inverse() *
                                          cameras[1].camera.body_from_camera),
                      std::back_inserter(values));
    std::ranges::copy(cameras[1].pose_deviations, std::back_inserter(deviations));
  }
  deviations.resize(values.size());
  return {Eigen::Map<ArrayXd>(values.data(), std::ssize(values)),
          Eigen::Map<ArrayXd>(deviations.data(), std::ssize(values))};
}

ArrayXd truthOf(const Scenario& scenario) {
  std::vector<CameraResult> cameras(scenario.rig.cameras.size());
  for (std::size_t i = 0; i < cameras.size(); ++i) cameras[i].camera = scenario.rig.cameras[i];
  return numbersOf(cameras).values;
}

void repeatCalibration(const char* name, double noise_factor) {
  constexpr int kRepeats = 50;
  constexpr double kRateHz = 0.3;
  Scenario scenario = makeScenario(name);
  for (CameraBehaviour& camera : scenario.cameras) {
    camera.rate_hz = kRateHz;
    camera.noise *= noise_factor;
  }
  const ArrayXd truth = truthOf(scenario);
  Eigen::ArrayXXd errors(truth.size(), kRepeats);
  ArrayXd stated = ArrayXd::Zero(truth.size());
  Vector2d rms_px = Vector2d::Zero();
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    // Each view is of a random place on the path, as no two hands would do the same.
    Scenario own = scenario;
    own.seed = repeat + 1;
    own.path = [&scenario, repeat](double time_s) {
      return scenario.path(time_s +
                           Random(repeat, std::llround(time_s * kRateHz)).uniform(0.0, 1e4));
    };
    const CameraCalibration result =
        calibrateLog(simulate(own), own.poster.value().target, LensModel::kRadtan);
    const Numbers numbers = numbersOf(result.cameras);
    errors.col(repeat) = numbers.values - truth;
    stated += numbers.deviations.square() / kRepeats;
    rms_px += Vector2d(result.cameras[0].rms_px, result.cameras[1].rms_px) / kRepeats;
  }
  const ArrayXd spread = ((errors.colwise() - errors.rowwise().mean()).square().rowwise().sum() /
                          (kRepeats - 1) / stated)
                             .sqrt();
  const ArrayXd error = (errors.square().rowwise().mean() / stated).sqrt();
  fmt::print("| {} | x {:g} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {} | {:.2f} | {:.2f} |\n", name,
             noise_factor, fmt::join(rms_px, ", "), spread.minCoeff(), spread.mean(),
             spread.maxCoeff(), ((spread - 1.0).abs() <= 0.25).count(), error.mean(),
             error.maxCoeff());
  std::fflush(stdout);
}

}  // namespace

void simulatedTargets(const Settings& settings) {
  printTable(fmt::format("Simulated recordings, model auto: the worst of {} seeds", settings.seeds),
             "target | visual fx, fy, cx, cy px | thermal px | position mm | turn degrees | visual "
             "RMS px | thermal RMS px");
  for (const char* name : kRecordings) {
    Scenario scenario = makeScenario(name);
    Eigen::Array<double, 6, 1> worst = Eigen::Array<double, 6, 1>::Zero();
    for (scenario.seed = 1; std::cmp_less_equal(scenario.seed, settings.seeds); ++scenario.seed) {
      const CameraCalibration result =
          calibrateLog(simulate(scenario), scenario.poster.value().target, std::nullopt);
      const auto lens_error = [&](std::size_t i) {
        return (Eigen::Array4d(result.cameras[i].camera.lens.value().parameters().data()) -
                Eigen::Array4d(scenario.rig.cameras[i].lens.value().parameters().data()))
            .abs()
            .maxCoeff();
      };
      const Vector6d pose =
          numbersOf(result.cameras).values.tail<6>() - truthOf(scenario).tail<6>();
      worst = worst.max(Eigen::Array<double, 6, 1>(
          lens_error(0), lens_error(1), 1e3 * pose.tail<3>().norm(),
          pose.head<3>().norm() / kDegree, result.cameras[0].rms_px, result.cameras[1].rms_px));
    }
    fmt::print("| {} | {:.3f} |\n", name, fmt::join(worst, " | "));
  }
}

void simulatedDeviations(const Settings& /*settings*/) {
  printTable(
      "50 simulated recordings of 30 pairs each: observed over stated deviation, for the 22 "
      "numbers",
      "target | pixel noise | RMS px | spread: least | mean | most | within 25% | error from the "
      "truth: mean | most");
  for (const char* name : kRecordings) repeatCalibration(name, 5.0);
  repeatCalibration("charuco", 1.0);
}

void realCalibrations(const Settings& settings) {
  constexpr int kSplits = 12;
  const std::optional<std::string> sets = settings.realData("calibration");
  if (!sets) return;
  printTable(
      "Real recordings; halves: the RMS difference between random halves of the views, over its "
      "stated deviation",
      "set | verdict | views | corners | RMS px | fx px | inflation | halves");
  for (const auto& [name, model] : {std::pair("euroc-aprilgrid", LensModel::kKb4),
                                    {"d435i-small-tags", LensModel::kRadtan},
                                    {"inverted-charuco-4cam", LensModel::kRadtan},
                                    {"thermal-visual-chessboard", LensModel::kRadtan}}) {
    const std::string folder = *sets + "/" + name;
    const CameraCalibration whole =
        calibrateLog(openLog(folder), targetOfLog(folder).value(), model);
    double squares = 0.0;
    for (int split = 0; split < kSplits; ++split) {
      const auto half = [&](std::uint64_t side) {
        Capture capture = whole.capture;
        // Of each two neighbouring instants one goes to each half.
        for (View& view : capture.views)
          view.excluded = (Random(split, view.instant / 2).bits() + view.instant) % 2 == side;
        return numbersOf(solveCameras(capture, model, Executor(0), {}).cameras);
      };
      const Numbers a = half(0);
      const Numbers b = half(1);
      squares += ((a.values - b.values).square() / (a.deviations.square() + b.deviations.square()))
                     .mean() /
                 kSplits;
    }
    std::array<std::vector<std::string>, 4> columns;
    for (const CameraResult& camera : whole.cameras) {
      columns[0].push_back(std::to_string(camera.views));
      columns[1].push_back(std::to_string(camera.corners));
      columns[2].push_back(fmt::format("{:.3f}", camera.rms_px));
      columns[3].push_back(fmt::format("{:.1f} ± {:.1f}",
                                       camera.camera.lens.value().parameters()[0],
                                       camera.lens_deviations[0]));
    }
    fmt::print("| {} | {} | {} | {} | {} | {} | {:.1f} | {:.2f} |\n", name,
               kVerdictNames[whole.verdict()], joinNames(columns[0]), joinNames(columns[1]),
               joinNames(columns[2]), joinNames(columns[3]), whole.inflation, std::sqrt(squares));
  }
}

}  // namespace boresight::bench
