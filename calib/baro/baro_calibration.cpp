#include "calib/baro/baro_calibration.h"

#include <numeric>

#include <fmt/format.h>

namespace boresight {
namespace {

constexpr float kFastMS = 5.0F;
constexpr Eigen::Index kFewestBaroSteps = 25;
/// How much flight faster than kFastMS a model needs before it can be recommended.
constexpr double kPolynomialNeedsS = 120.0;
constexpr double kNetworkNeedsS = 600.0;
/// A model is preferred only if its RMSE is below this fraction of that of a simpler model, or of
/// the uncorrected barometer.
constexpr double kWorthwhileShare = 0.9;
constexpr double kLeastBandShare = 0.95;

std::vector<BaroFlight> readFlights(std::span<const std::shared_ptr<const Log>> logs,
                                    const Rig& rig, const Progress& progress, Findings& findings) {
  std::vector<BaroFlight> flights;
  for (std::size_t i = 0; i < logs.size(); ++i) {
    progress("Reading the flights", static_cast<double>(i) / static_cast<double>(logs.size()));
    // The readers have worked around these faults, so they do not weaken the verdict.
    for (Finding notice : logs[i]->index().notices) {
      notice.severity = Severity::kNote;
      findings.push_back(std::move(notice));
    }
    try {
      BaroFlight flight = readBaroFlight(*logs[i], rig.imu.value_or(Imu{}).airframe_from_imu);
      if (flight.error_m.isFinite().count() < kFewestBaroSteps)
        throw Error({flight.name}, "it has less than five seconds with a GPS fix",
                    "Fly for longer");
      // A duplicate could end up in both the training set and the held-out set.
      if (std::ranges::any_of(flights, [&](const BaroFlight& other) {
            return other.steps() == flight.steps() && other.airflow == flight.airflow;
          }))
        throw Error({flight.name}, "it is the same flight as an earlier log", "Name each once");
      flights.push_back(std::move(flight));
    } catch (const Error& error) {
      if (flights.empty() && i + 1 == logs.size()) throw;
      findings.push_back(
          {Severity::kWarning, "unusable_log", fmt::format("Left out: {}", error.what())});
    }
  }
  return flights;
}

/// Splits each flight into training, validation and held-out parts. The split goes by accumulated
/// dynamic pressure rather than by time, so that each part contains fast flight.
BaroData splitWithin(const std::vector<BaroFlight>& flights) {
  BaroData data;
  for (const BaroFlight& flight : flights) {
    Eigen::ArrayXf sums = flight.error_m.isFinite().select(flight.squaredSpeeds() + 1.0F, 0.0F);
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    const auto at = [&](float share) { return (sums < share * sums.maxCoeff()).count(); };
    const Eigen::Index second = std::clamp<Eigen::Index>(at(0.55F), 5, flight.steps() - 10);
    const Eigen::Index third = std::clamp<Eigen::Index>(at(0.7F), second + 5, flight.steps() - 5);
    data.training.push_back(flight.part(0, second));
    data.validation.push_back(flight.part(second, third));
    data.held_out.push_back(flight.part(third, flight.steps()));
  }
  return data;
}

BaroData splitBetween(const std::vector<BaroFlight>& flights) {
  const auto held_out = flights.end() - std::max<std::ptrdiff_t>(1, std::ssize(flights) / 4);
  const auto validation = held_out - std::max<std::ptrdiff_t>(1, std::ssize(flights) / 5);
  return {{flights.begin(), validation}, {validation, held_out}, {held_out, flights.end()}};
}

void recommend(BaroCalibration& result) {
  const auto warn = [&](const char* kind, const std::string& message) {
    result.findings.push_back({Severity::kWarning, kind, message});
  };
  if (!result.whole_flights_held_out || result.fast_s < kPolynomialNeedsS) {
    warn("thin_data", fmt::format("The data is too thin: {} flight{} with {:.0f} s faster than 5 "
                                  "m/s. A polynomial needs three flights and {:.0f} s, "
                                  "a network {:.0f} s. Fly out and back at several speeds, facing "
                                  "several ways, on days with other winds.",
                                  result.logs.size(), result.logs.size() == 1 ? "" : "s",
                                  result.fast_s, kPolynomialNeedsS, kNetworkNeedsS));
    return;
  }
  const BaroCandidate* best = nullptr;
  for (const BaroCandidate& candidate : result.candidates) {
    const bool fed =
        candidate.model->kind == BaroModelKind::kPolynomial || result.fast_s >= kNetworkNeedsS;
    if (fed && candidate.score.within_three_sigma >= kLeastBandShare &&
        candidate.score.rmse_m <
            kWorthwhileShare * (best != nullptr ? best->score : result.uncorrected).rmse_m)
      best = &candidate;
  }
  if (best == nullptr) {
    warn("no_gain",
         "On the flights held out, no model both takes a tenth off the error and keeps 95% of it "
         "within its band. The "
         "barometer may need no model, or the flights may differ too much.");
    return;
  }
  result.recommended = best->model;
  if (best->score.within_three_sigma < 0.99) {
    warn("narrow_band", fmt::format("Its three-sigma band holds only {:.1f}% of the flights held "
                                    "out, so the estimator will trust it "
                                    "too much at times. More flights, in other winds, mend that.",
                                    100.0 * best->score.within_three_sigma));
  }
}

void checkDirections(BaroCalibration& result) {
  constexpr std::array kDirections{"forward", "backward", "to the right", "to the left"};
  std::vector<std::string> missing;
  for (int i = 0; i < 4; ++i) {
    Eigen::Index steps = 0;
    for (const BaroFlight& flight : result.data.training)
      steps += ((i % 2 == 0 ? 1.0F : -1.0F) * flight.airflow.row(kAirflowVelocity + i / 2).array() >
                kFastMS)
                   .count();
    if (steps < kFewestBaroSteps) missing.emplace_back(kDirections.at(i));
  }
  if (missing.empty()) return;
  result.findings.push_back(
      {Severity::kWarning, "unflown_direction",
       fmt::format(
           "Little is known of flight in these directions, which the training hardly has: {}.",
           joinNames(missing))});
}

}  // namespace

BaroCalibration calibrateBaro(std::span<const std::shared_ptr<const Log>> logs, const Rig& rig,
                              const TrainingOptions& options, const Executor& executor,
                              const Progress& progress) {
  BaroCalibration result;
  const std::vector<BaroFlight> flights =
      readFlights(logs, rig, partOf(progress, 0.0, 0.05), result.findings);
  if (flights.empty()) throw Error({}, "there is no log to learn from", "Name at least one");
  result.simulated =
      std::ranges::any_of(logs, [](const auto& log) { return log->index().simulated; });
  for (const BaroFlight& flight : flights) {
    result.logs.push_back(flight.name);
    result.fast_s += toSeconds(
        kBaroStep *
        (flight.squaredSpeeds() > kFastMS * kFastMS && flight.error_m.isFinite()).count());
  }
  result.whole_flights_held_out = flights.size() >= 3;
  result.data = result.whole_flights_held_out ? splitBetween(flights) : splitWithin(flights);

  BaroModel polynomial = fitPolynomial(result.data);
  polynomial.simulated = result.simulated;
  const auto add = [&](const BaroModel& model) {
    result.candidates.push_back(
        {std::make_shared<const BaroModel>(model), {&model, result.data.held_out}});
  };
  add(polynomial);
  add(trainNetwork(kMlpShape, polynomial, result.data, options, executor,
                   partOf(progress, 0.05, 0.12)));
  add(trainNetwork(kGruShape, polynomial, result.data, options, executor,
                   partOf(progress, 0.12, 1.0)));
  result.uncorrected = {nullptr, result.data.held_out};
  recommend(result);
  checkDirections(result);
  sortWorstFirst(result.findings);
  return result;
}

}  // namespace boresight
