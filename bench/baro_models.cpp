#include "bench/baro_models.h"

#include <deque>
#include <map>

#include "bench/topics.h"
#include "io/open/open_log.h"

namespace boresight::bench {
namespace {

void printBaroRows(const std::vector<const BaroCalibration*>& runs) {
  const auto count = static_cast<double>(runs.size());
  double uncorrected_m = 0.0;
  for (const BaroCalibration* run : runs) uncorrected_m += run->uncorrected.rmse_m / count;
  fmt::print("| none | {:.2f} | | | |\n", uncorrected_m);
  for (std::size_t kind = 0; kind < kBaroModelNames.names.size(); ++kind) {
    Eigen::ArrayX3d figures(runs.size(), 3);
    for (int i = 0; i < figures.rows(); ++i) {
      const BaroScore& score = runs[i]->candidates[kind].score;
      figures.row(i) << score.rmse_m, score.mean_sigma_m, 100.0 * score.within_three_sigma;
    }
    fmt::print("| {} | {:.2f} | {:.2f} | {:.1f}% | {:.1f}% |\n", kBaroModelNames.names.at(kind),
               figures.col(0).mean(), figures.col(1).mean(), figures.col(2).mean(),
               figures.col(2).minCoeff());
  }
}

}  // namespace

const BaroCalibration& simulatedBaroCalibration(int seed) {
  static std::map<int, BaroCalibration> known;
  if (known.contains(seed)) return known.at(seed);
  constexpr int kFlights = 16;
  std::vector<std::shared_ptr<const Log>> logs;
  logs.reserve(kFlights);
  for (int i = 0; i < kFlights; ++i)
    logs.push_back(openLog(fmt::format("sim:baro-sweeps:{}", 100 * seed + i), {}));
  return known[seed] =
             calibrateBaro(logs, {}, {.seed = static_cast<std::uint64_t>(seed)}, Executor(0), {});
}

void baroModels(const Settings& settings) {
  const std::string columns =
      "model | RMSE, m | mean sigma, m | within 3 sigma | the same, worst seed";
  std::vector<const BaroCalibration*> runs;
  for (int seed = 1; seed <= settings.seeds; ++seed)
    runs.push_back(&simulatedBaroCalibration(seed));
  printTable("Barometer models on flights held out (simulated)", columns);
  printBaroRows(runs);
  const auto file = settings.realData("formats/ulog/quad_20ms_ekf_failure.ulg");
  if (!file) return;

  const std::array real{openLog(*file, {})};
  std::deque<BaroCalibration> trained;
  runs.clear();
  for (int seed = 1; seed <= settings.seeds; ++seed)
    runs.push_back(&trained.emplace_back(
        calibrateBaro(real, {}, {.seed = static_cast<std::uint64_t>(seed)}, Executor(0), {})));
  printTable("Barometer models on the end of a real flight at 20 m/s", columns);
  printBaroRows(runs);
}

}  // namespace boresight::bench
