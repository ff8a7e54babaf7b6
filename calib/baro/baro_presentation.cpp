#include <fmt/format.h>

#include "calib/baro/baro_calibration.h"
#include "calib/result/summary.h"
#include "core/baro/model_file.h"

namespace boresight {
namespace {

constexpr EnumNames<BaroModelKind, 3> kBaroTitles{{"Polynomial", "MLP", "GRU"}};

Curve overTime(std::string name, std::size_t colour, const std::vector<double>& values,
               double factor = 1.0) {
  Curve curve{std::move(name), colour};
  for (const double value : values)
    curve.points.emplace_back(toSeconds(kBaroStep * std::ssize(curve.points)), factor * value);
  return curve;
}

Chart bandChart(const BaroCandidate& candidate) {
  const BaroScore& score = candidate.score;
  return {kBaroTitles[candidate.model->kind] + ": error that remains, m",
          "time held out (s)",
          {overTime("error", 0, score.residuals_m), overTime("± 3σ", 5, score.sigmas_m, 3.0),
           overTime({}, 5, score.sigmas_m, -3.0)}};
}

Eigen::Index parameterCount(const BaroModel& model) {
  return model.kind == BaroModelKind::kPolynomial ? model.polynomial.coefficients.size()
                                                  : model.weights.size();
}

ResultSection baroOverview(const BaroCalibration& calibration) {
  Table table{{"Held out", "RMSE (m)", "Mean σ (m)", "Within 3σ", "Parameters"},
              {{"No model", fmt::format("{:.2f}", calibration.uncorrected.rmse_m), "–", "–", "–"}}};
  Chart chart{"Barometer less GPS, m",
              "time held out (s)",
              {overTime("no model", 3, calibration.uncorrected.residuals_m)}};
  for (const auto& [model, score] : calibration.candidates) {
    table.rows.push_back(
        {kBaroTitles[model->kind] + (model == calibration.recommended ? " (recommended)" : ""),
         fmt::format("{:.2f}", score.rmse_m), fmt::format("{:.2f}", score.mean_sigma_m),
         fmt::format("{:.1f}%", 100.0 * score.within_three_sigma),
         std::to_string(parameterCount(*model))});
    chart.curves.push_back(overTime(kBaroTitles[model->kind],
                                    std::array{1, 2, 0}.at(static_cast<std::size_t>(model->kind)),
                                    score.residuals_m));
  }
  const BaroData& data = calibration.data;
  const std::string note =
      calibration.whole_flights_held_out
          ? fmt::format(
                "Flights: {} to train, {} to stop the training and set the bands, and {} held out.",
                data.training.size(), data.validation.size(), data.held_out.size())
          : "With fewer than three flights, the end of each is held out. It shares its day and its "
            "wind with what was trained on.";
  return {"Summary", {table}, {note}, {chart}};
}

ResultSection baroFlights(const BaroCalibration& calibration) {
  Table flights{{"Log", "Use", "Length (s)", "Top speed (m/s)", "RMSE (m)"}, {}};
  for (const auto& [use, member] : {std::pair("training", &BaroData::training),
                                    {"validation", &BaroData::validation},
                                    {"held out", &BaroData::held_out}}) {
    for (const BaroFlight& flight : calibration.data.*member) {
      flights.rows.push_back({std::filesystem::path(flight.name).filename().string(), use,
                              fmt::format("{:.0f}", toSeconds(kBaroStep * flight.steps())),
                              fmt::format("{:.1f}", std::sqrt(flight.squaredSpeeds().maxCoeff())),
                              fmt::format("{:.2f}", BaroScore(nullptr, {&flight, 1}).rmse_m)});
    }
  }
  Table coefficients{{"Polynomial", "Forward", "Backward", "Right", "Left", "Vertical"},
                     {{"K, as PX4's"}}};
  for (const double value : calibration.candidates.front().model->polynomial.coefficients)
    coefficients.rows[0].push_back(fmt::format("{:.3f}", value));
  return {"Flights", {coefficients, flights}};
}

std::string baroSummary(const BaroCalibration& calibration) {
  LogIndex index;
  index.name = joinNames(calibration.logs);
  index.simulated = calibration.simulated;
  Json summary = beginSummary(index, calibration.findings);
  summary.update(
      {{"logs", calibration.logs},
       {"recommended",
        calibration.recommended ? Json(kBaroModelNames[calibration.recommended->kind]) : Json()},
       {"whole_flights_held_out", calibration.whole_flights_held_out},
       {"fast_s", calibration.fast_s},
       {"uncorrected_rmse_m", calibration.uncorrected.rmse_m},
       {"coefficients", listOf(calibration.candidates.front().model->polynomial.coefficients)}});
  for (const auto& [model, score] : calibration.candidates) {
    summary["models"].push_back({{"kind", kBaroModelNames[model->kind]},
                                 {"parameters", parameterCount(*model)},
                                 {"rmse_m", score.rmse_m},
                                 {"mean_sigma_m", score.mean_sigma_m},
                                 {"within_three_sigma", score.within_three_sigma}});
  }
  return formatJson(summary);
}

}  // namespace

Presentation presentBaro(const BaroCalibration& calibration) {
  Presentation result{"Barometer model",
                      joinNames(calibration.logs) + (calibration.simulated ? kSimulatedMark : ""),
                      calibration.findings,
                      {baroOverview(calibration), {"Bands"}, baroFlights(calibration)},
                      baroSummary(calibration)};
  result.baro_model = calibration.recommended;
  result.headline =
      calibration.recommended
          ? fmt::format("{}: use the {} model{}.",
                        verdictOf(calibration.findings) == Verdict::kGood ? "Good" : "Weak",
                        kBaroTitles[calibration.recommended->kind],
                        calibration.simulated ? " (simulated)" : "")
          : "Weak: no model is recommended.";
  for (const BaroCandidate& candidate : calibration.candidates) {
    result.sections[1].charts.push_back(bandChart(candidate));
    BaroModel model = *candidate.model;
    model.recommended = candidate.model == calibration.recommended;
    result.files.push_back(
        {fmt::format("baro-{}.yaml", kBaroModelNames[model.kind]), formatBaroModel(model)});
  }
  if (calibration.recommended)
    result.files.push_back({kBaroModelFile, formatBaroModel(*calibration.recommended)});
  return result;
}

}  // namespace boresight
