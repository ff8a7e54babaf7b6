#include "calib/inertial/imu_calibration.h"

#include <chrono>

#include <fmt/format.h>

#include "bench/program.h"
#include "bench/topics.h"
#include "core/base/statistics.h"
#include "io/sim/simulated_log.h"

namespace boresight::bench {
namespace {

constexpr std::array kWavedRigs{"imu-thermal", "imu-back-to-back"};

/// For each camera a column: its turn, position and time offset less the true ones, and their
/// deviations.
struct PlacementErrors {
  Eigen::ArrayXXd errors;
  Eigen::ArrayXXd deviations;
  double lag_s = 0.0;
};

PlacementErrors placeCameras(const Scenario& scenario) {
  // The calibration is told the lenses, and nothing of where the cameras are.
  Rig lenses = scenario.rig;
  for (Camera& camera : lenses.cameras)
    std::tie(camera.body_from_camera, camera.time_offset) = std::pair(Pose{}, 0);
  const ImuCalibration result = calibrateImu(simulate(scenario), scenario.poster.value().target,
                                             {.rig = lenses}, {}, Executor(0), {});
  if (!result.solved) throw std::runtime_error(result.findings.front().message);
  const auto count = std::ssize(result.cameras);
  PlacementErrors found{Eigen::ArrayXXd(7, count), Eigen::ArrayXXd(7, count)};
  for (Eigen::Index i = 0; i < count; ++i) {
    const PlacedCamera& one = result.cameras[i];
    const Camera& truth = scenario.rig.cameras[i];
    found.errors.col(i) << stepBetween(truth.body_from_camera, one.camera.body_from_camera),
        toSeconds(one.camera.time_offset - truth.time_offset);
    found.deviations.col(i) << one.deviations.pose, one.deviations.offset_s;
    found.lag_s = std::max(found.lag_s, one.lag_s);
  }
  return found;
}

/// In millimetres, degrees and milliseconds.
Eigen::Array3d worstOf(const Eigen::ArrayXXd& errors) {
  return {1e3 * errors.middleRows<3>(3).matrix().colwise().norm().maxCoeff(),
          errors.topRows<3>().matrix().colwise().norm().maxCoeff() / kDegree,
          1e3 * errors.row(6).abs().maxCoeff()};
}

}  // namespace

void imuSpeed(const Settings& settings) {
  const std::filesystem::path folder = scratchFolder();
  printTable(
      "The whole of `calibrate imu` on corners, reading and report included: the median of three "
      "runs",
      "log | length s | wall s | share of its length | peak MB");
  const auto measure = [&](const std::string& name, double length_s,
                           std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"calibrate", "imu", "--out", folder / "out"});
    std::vector<double> walls_s;
    double megabytes = 0.0;
    for (int run = 0; run < 3; ++run) {
      const auto start = std::chrono::steady_clock::now();
      megabytes = peakMegabytes(arguments);
      walls_s.push_back(
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    fmt::print("| {} | {:g} | {:.2f} | 1/{:.0f} | {:.0f} |\n", name, length_s, median(walls_s),
               length_s / median(walls_s), megabytes);
  };
  if (const auto log = settings.realData("calibration/euroc-camera-imu")) {
    std::vector<std::string> arguments{*log, "--rig", *log + "/camchain.yaml", "--rig",
                                       *log + "/imu.yaml"};
    measure("EuRoC", 72.0, arguments);
    arguments.insert(arguments.end(), {"--threads", "1"});
    measure("EuRoC, one thread", 72.0, arguments);
  }
  for (const int length_s : {72, 720}) {
    peakMegabytes({"simulate", "imu-back-to-back", "--cameras", "cam0,cam1", "--corners", "0.3",
                   "--duration", std::to_string(length_s), "--out", folder});
    measure("simulated pair", length_s, {folder});
  }
  std::filesystem::remove_all(folder);
}

void simulatedImu(const Settings& settings) {
  printTable(
      fmt::format("Simulated recordings with images: the worst camera of {} seeds", settings.seeds),
      "scenario | position mm | turn degrees | time offset ms | thermal time constant ms, by seed");
  for (const char* name : kWavedRigs) {
    Scenario scenario = makeScenario(name);
    Eigen::Array3d worst = Eigen::Array3d::Zero();
    std::vector<double> lags_ms;
    for (scenario.seed = 1; std::cmp_less_equal(scenario.seed, settings.seeds); ++scenario.seed) {
      const PlacementErrors found = placeCameras(scenario);
      worst = worst.max(worstOf(found.errors));
      if (found.lag_s > 0.0) lags_ms.push_back(1e3 * found.lag_s);
    }
    fmt::print("| {} | {:.3f} | {:.2f} |\n", name, fmt::join(worst, " | "),
               fmt::join(lags_ms, " "));
    std::fflush(stdout);
  }
}

void imuDeviations(const Settings& /*settings*/) {
  constexpr int kRepeats = 50;
  printTable(
      "50 simulated recordings of corners with 0.2 px of noise: the worst errors, and the RMS "
      "error over the stated deviation",
      "scenario | position mm | turn degrees | time offset ms | ratio: position | turn | time "
      "offset | least | most");
  for (const char* name : kWavedRigs) {
    Scenario scenario = makeScenario(name);
    scenario.corner_noise_px = 0.2;
    Eigen::Array3d worst = Eigen::Array3d::Zero();
    Eigen::ArrayXXd errors = Eigen::ArrayXXd::Zero(7, std::ssize(scenario.cameras));
    Eigen::ArrayXXd stated = errors;
    for (scenario.seed = 1; scenario.seed <= kRepeats; ++scenario.seed) {
      const PlacementErrors found = placeCameras(scenario);
      worst = worst.max(worstOf(found.errors));
      errors += found.errors.square();
      stated += found.deviations.square();
    }
    const Eigen::ArrayXXd ratios = (errors / stated).sqrt();
    fmt::print("| {} | {:.3f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} |\n", name,
               fmt::join(worst, " | "), ratios.middleRows<3>(3).mean(), ratios.topRows<3>().mean(),
               ratios.row(6).mean(), ratios.minCoeff(), ratios.maxCoeff());
    std::fflush(stdout);
  }
}

}  // namespace boresight::bench
