// The tables of Stone, Petersen and Peterson (2026), on the simulated 3 km box.

#include "bench/baro_models.h"
#include "bench/topics.h"
#include "core/base/statistics.h"
#include "core/params/params_file.h"

namespace boresight::bench {
namespace {

struct BoxRow {
  std::string name;
  std::string variant;  ///< Its name, if it is that of another row.
  std::vector<std::string> assignments = {};
  std::optional<BaroModelKind> model = BaroModelKind::kGru;
};

struct BoxTable {
  std::string title;
  std::vector<BoxRow> rows;
};

constexpr const char* kWhole = "all stages, GRU";

std::vector<BoxTable> boxTables() {
  const std::vector<std::string> papers_filter{"prefilter.order=1", "prefilter.cutoff_hz=50",
                                               "prefilter.stop_band_db=19.101546"};
  return {{"V. The box", {{kWhole, {}}, {"no barometer model", {}, {}, std::nullopt}}},
          {"I. Feature gates",
           {{"baseline: conditioning, epipolar and fixed-pattern gates",
             {},
             {"gates.gradient=0", "gates.descriptor=0", "gates.triangulation=0"}},
            {"+ gradient gate", {}, {"gates.descriptor=0", "gates.triangulation=0"}},
            {"+ descriptor gate", {}, {"gates.triangulation=0"}},
            {"+ triangulation gate", kWhole},
            {"all but the epipolar gate", {}, {"gates.epipolar=0"}},
            {"all but the fixed-pattern gate", {}, {"gates.fixed_pattern=0"}},
            {"all but conditioning", {}, {"thermal.conditioning=0"}}}},
          {"II. Barometer",
           {{"no model, trusted as at rest", {}, {"baro.speed_error=0"}, std::nullopt},
            {"no model, trusted less with speed", "no barometer model"},
            {"polynomial", {}, {}, BaroModelKind::kPolynomial},
            {"MLP", {}, {}, BaroModelKind::kMlp},
            {"GRU", kWhole}}},
          {"III. From 1200 to 120 Hz",
           {{"plain decimation", {}, {"prefilter.low_pass=off"}},
            {"the paper's filter, delay removed", {}, papers_filter},
            {"the preset's filter", kWhole}}},
          {"Smoother and range finder",
           {{"the preset", kWhole},
            {"always relinearised", {}, {"smoother.relinearise_deg=0"}},
            {"PCG, and a keyframe every 20 frames",
             {},
             {"smoother.solver=pcg", "keyframe.every_frames=20"}},
            {"no range finder", {}, {"range.enabled=0"}}}}};
}

/// As in the paper, nothing is fitted: the estimate only starts where the truth does, and has its
/// heading from the autopilot.
struct BoxErrors {
  explicit BoxErrors(const Trial& trial) {
    const Vector3d start =
        trial.pairs.front().reference.translation - trial.pairs.front().estimate.translation;
    const auto count = static_cast<double>(trial.pairs.size());
    for (const PosePair& pair : trial.pairs) {
      const Vector3d error = pair.estimate.translation + start - pair.reference.translation;
      rmse_m += error.squaredNorm() / count;
      height_m += square(error.z()) / count;
      end_m = error.norm();
    }
    rmse_m = std::sqrt(rmse_m);
    height_m = std::sqrt(height_m);
    drift_percent = 100.0 * end_m / trial.metrics.reference_length_m;
  }

  double rmse_m = 0.0;
  double height_m = 0.0;
  double end_m = 0.0;
  double drift_percent = 0.0;
};

void printBoxRow(const std::string& name, const std::vector<Trial>& trials) {
  const auto mean = [&](double BoxErrors::* figure) {
    return meanOf(trials, [&](const Trial& trial) { return BoxErrors(trial).*figure; });
  };
  const double rmse_m = mean(&BoxErrors::rmse_m);
  const double spread_m = std::sqrt(
      meanOf(trials, [&](const Trial& trial) { return square(BoxErrors(trial).rmse_m - rmse_m); }));
  double worst_percent = 0.0;
  std::ptrdiff_t restarts = 0;
  for (const Trial& trial : trials) {
    worst_percent = std::max(worst_percent, BoxErrors(trial).drift_percent);
    restarts += std::ranges::count(trial.analysis.events.all(), EventKind::kRestart, &Event::kind);
  }
  fmt::print(
      "| {} | {:.1f} ± {:.1f} | {:.2f} | {:.2f} | {:.1f} | {:.2f} ({:.2f}) | {} | {:.2f} |\n", name,
      rmse_m, spread_m, mean(&BoxErrors::height_m), meanOf(trials, &Trial::ateM),
      mean(&BoxErrors::end_m), mean(&BoxErrors::drift_percent), worst_percent, restarts,
      meanOf(trials, &Trial::msPerFrame));
}

void printLatencies(const std::vector<Trial>& trials) {
  printTable("IV. Time per frame on one thread (simulated)", "stage | mean, ms | deviation, ms");
  for (std::size_t stage = 0; stage < kStageNames.names.size(); ++stage) {
    const double mean = meanOf(trials, [&](const Trial& trial) {
      return trial.analysis.perFrame(trial.analysis.total_times.ms[stage]);
    });
    const double squares = meanOf(trials, [&](const Trial& trial) {
      return trial.analysis.perFrame(trial.squared_times.ms[stage]);
    });
    fmt::print("| {} | {:.2f} | {:.2f} |\n", kStageNames.names.at(stage), mean,
               std::sqrt(std::max(0.0, squares - square(mean))));
  }
  fmt::print("\nOn {:.0f} m, the output EKF steps by at most {:.2f} mm.\n",
             meanOf(trials, [](const Trial& trial) { return trial.metrics.reference_length_m; }),
             1e3 * std::ranges::max(trials, {}, [](const Trial& trial) {
                     return trial.analysis.largest_output_step_m;
                   }).analysis.largest_output_step_m);
}

}  // namespace

void thermalFlights(const Settings& settings) {
  const BaroCalibration& baro = simulatedBaroCalibration(1);
  std::vector<Variant> variants;
  for (const BoxTable& table : boxTables()) {
    for (const BoxRow& row : table.rows) {
      if (!row.variant.empty()) continue;
      Variant& variant = variants.emplace_back(
          Variant{row.name, row.assignments, {}, loadParams("thermal-flight")});
      if (row.model)
        variant.params.baro_model = baro.candidates.at(static_cast<std::size_t>(*row.model)).model;
    }
  }
  // As in the paper, two flights of five have far more fixed-pattern noise.
  const std::vector<std::vector<Trial>> trials =
      runSeeds(makeScenario("thermal-flight"), variants, settings, [](Scenario& scenario) {
        if (scenario.seed % 5 == 2 || scenario.seed % 5 == 4)
          scenario.cameras[0].fixed_pattern = 4.0;
      });
  for (const BoxTable& table : boxTables()) {
    printTable(table.title + " (simulated)",
               "run | RMSE, m | height RMSE, m | ATE, m | end point, m | drift, % (worst) | "
               "restarts | ms per frame");
    for (const BoxRow& row : table.rows)
      printBoxRow(row.name, trials.at(std::ranges::find(
                                          variants, row.variant.empty() ? row.name : row.variant,
                                          &Variant::name) -
                                      variants.begin()));
  }
  printLatencies(trials.front());
}

}  // namespace boresight::bench
