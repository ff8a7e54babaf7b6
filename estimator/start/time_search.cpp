#include "estimator/start/time_search.h"

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Well within the half period of a hand's tremor or an airframe's wobble.
constexpr double kSearchStepS = 0.0125;
/// A shift must lower the cost by this much, which is three standard deviations.
constexpr double kLeastGain = 4.5;
/// The share of a turn by which the cameras may misjudge it, through a wrong focal length or pose.
constexpr double kSeenTurnError = 0.03;

/// The same window with its landmarks marginalised into a prior on the poses.
Window withoutLandmarks(const Window& window, CostModel model) {
  model.inertial = false;
  model.calibrating = true;
  Window result = window;
  result.calibration_prior = nullptr;
  for (WindowFrame& frame : result.frames) frame.shake_sigma_rad = INFINITY;
  const NormalEquations system(result, model, 0);
  result.frames = window.frames;
  std::shared_ptr<Prior> prior = window.blankPrior();
  prior->hessian = system.hessian.selfadjointView<Eigen::Lower>();
  prior->gradient = system.gradient;
  result.prior = std::move(prior);
  result.landmarks.clear();
  return result;
}

}  // namespace

double gyroNoiseWithClockError(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                               double reach_s, double noise) {
  // A clock that is off by s adds the turn over s at one end, and leaves out that at the other.
  double squares = 0.0;
  for (const double share : {-1.0, -0.5, 0.5, 1.0}) {
    const Nanoseconds shift = fromSeconds(share * reach_s);
    const auto turn = [&](Nanoseconds time) {
      return logRotation(gyroRotation(imu, time, time + shift, Vector3d::Zero()));
    };
    squares += 0.25 * (turn(to) - turn(from)).squaredNorm();
  }
  // A focal length or a camera's pose that is off makes the turn seem wrong by a share of itself.
  if (reach_s > 0.0)
    squares +=
        square(kSeenTurnError * logRotation(gyroRotation(imu, from, to, Vector3d::Zero())).norm());
  return std::sqrt(square(noise) + squares / toSeconds(to - from));
}

void reintegrate(Window& window, const ImuBuffer& imu, const ImuNoise& noise) {
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    const WindowFrame& before = window.frames[i - 1];
    window.frames[i].inertial = std::make_shared<const InertialFactor>(
        Preintegration(imu, before.time, window.frames[i].time, before.state.bias, noise));
  }
}

void shiftInTime(Window& window, Nanoseconds shift) {
  for (CameraCorrection& correction : window.corrections)
    correction[kClockOffset] += toSeconds(shift);
  for (WindowFrame& frame : window.frames) {
    frame.time += shift;
    for (Exposure& exposure : frame.exposures) {
      exposure.time += shift;
      exposure.applied[kClockOffset] += toSeconds(shift);
    }
  }
}

Nanoseconds findTimeShift(const Window& window, const ImuBuffer& imu, const ImuNoise& noise,
                          const CostModel& model, double reach_s) {
  const int steps = static_cast<int>(std::ceil(reach_s / kSearchStepS));
  if (steps == 0) return 0;
  const Window seen = withoutLandmarks(window, model);
  Solver solver;
  std::vector<double> costs;
  for (int step = -steps; step <= steps; ++step) {
    Window trial = seen;
    for (WindowFrame& frame : trial.frames) frame.time += fromSeconds(reach_s * step / steps);
    reintegrate(trial, imu, noise);
    // Add a Gaussian prior on the shift, with the end of the search at two standard deviations.
    costs.push_back(solver.solve(trial, {.cost = model, .iterations = 2}).cost +
                    0.5 * square(2.0 * step / steps));
  }
  const auto best = std::ranges::min_element(costs);
  auto place = static_cast<double>(best - costs.begin() - steps);
  if (!(costs[steps] - *best > kLeastGain)) return 0;
  if (best != costs.begin() && best + 1 != costs.end())
    place += 0.5 * (best[-1] - best[1]) / (best[-1] + best[1] - 2.0 * *best);
  return fromSeconds(reach_s * place / steps);
}

}  // namespace boresight
