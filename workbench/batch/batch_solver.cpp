#include "workbench/batch/batch_solver.h"

#include <utility>

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/batch/batch_costs.h"
#include "workbench/batch/judged_values.h"

namespace boresight {
namespace {

constexpr double kLeastNoisePx = 0.03;
constexpr std::size_t kFewestObservations = 3;
/// In deviations: of one observation against its track's noise, and of that against a usual one's.
constexpr double kOutlierDeviations = 4.0;
constexpr double kWorstTrackFactor = 5.0;

using TrackErrors = std::vector<std::optional<Vector2d>>;

std::vector<TrackErrors> errorsOfTracks(const Batch& batch) {
  std::vector<TrackErrors> errors;
  errors.reserve(batch.landmarks.size());
  for (const BatchLandmark& landmark : batch.landmarks) {
    TrackErrors& track = errors.emplace_back();
    for (const BatchObservation& seen : landmark.observations)
      track.push_back(FeatureCost(batch, landmark, seen).errorPx());
  }
  return errors;
}

/// The landmark itself takes up three of its track's degrees of freedom.
double freedomOf(std::size_t observations) {
  return std::max(2.0 * static_cast<double>(observations) - 3.0, 1.0);
}

void measureCameraNoise(Batch& batch, std::span<const TrackErrors> errors) {
  constexpr double kMedianOfChiSquare = 1.386;  // With two degrees of freedom.
  std::vector<std::vector<double>> squares(batch.cameras.size());
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const std::size_t count = errors[i].size();
    for (std::size_t k = 0; k < count; ++k) {
      if (const std::optional<Vector2d>& error = errors[i][k])
        squares[batch.views[batch.landmarks[i].observations[k].view].camera].push_back(
            error->squaredNorm() * 2.0 * static_cast<double>(count) / freedomOf(count));
    }
  }
  for (std::size_t i = 0; i < squares.size(); ++i)
    batch.cameras[i].noise_px =
        std::max(std::sqrt(median(squares[i]) / kMedianOfChiSquare), kLeastNoisePx);
}

/// Sets the track's noise, and which of its observations are used. Returns whether it is of use.
bool judgeTrack(const Batch& batch, const TrackErrors& errors, bool keep_revisits,
                BatchLandmark& landmark) {
  // So many degrees of freedom at the usual noise keep a short track from seeming perfect.
  constexpr double kUsualWeight = 6.0;
  std::vector<double> squares(errors.size(), INFINITY);
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const BatchCamera& camera = batch.cameras[batch.views[landmark.observations[k].view].camera];
    if (const std::optional<Vector2d>& error = errors[k])
      squares[k] = error->squaredNorm() / square(camera.noise_px);
  }
  const double limit = square(kOutlierDeviations) * std::max(median(squares), 2.0);
  double sum = 0.0;
  std::size_t count = 0;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    BatchObservation& seen = landmark.observations[k];
    const bool fits = errors[k] && squares[k] <= limit;
    seen.used = fits || (keep_revisits && seen.revisit && errors[k]);
    if (!fits) continue;
    sum += squares[k];
    ++count;
  }
  landmark.noise_factor = std::sqrt((kUsualWeight + sum) / (kUsualWeight + freedomOf(count)));
  return count >= kFewestObservations && landmark.noise_factor < kWorstTrackFactor;
}

/// For errors with the correlation r from one keyframe to the next, a mean has (1 + r) / (1 - r)
/// times the variance that it has for independent ones.
double correlationFactorOf(const Batch& batch, std::span<const TrackErrors> errors) {
  double products = 0.0;
  double squares = 0.0;
  std::vector<std::optional<Vector2d>> last(batch.cameras.size());
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const BatchLandmark& landmark = batch.landmarks[i];
    std::ranges::fill(last, std::nullopt);
    for (std::size_t k = 0; k < errors[i].size(); ++k) {
      const std::optional<Vector2d>& error = errors[i][k];
      if (!error || !landmark.observations[k].used) continue;
      const std::size_t camera = batch.views[landmark.observations[k].view].camera;
      const Vector2d now = *error / (batch.cameras[camera].noise_px * landmark.noise_factor);
      if (const std::optional<Vector2d> before = std::exchange(last[camera], now)) {
        products += before->dot(now);
        squares += 0.5 * (before->squaredNorm() + now.squaredNorm());
      }
    }
  }
  const double correlation = squares > 0.0 ? std::clamp(products / squares, 0.0, 0.8) : 0.0;
  return std::sqrt((1.0 + correlation) / (1.0 - correlation));
}

void weighFeatures(Batch& batch, bool keep_revisits) {
  const std::vector<TrackErrors> errors = errorsOfTracks(batch);
  measureCameraNoise(batch, errors);
  std::vector<BatchLandmark> kept;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (judgeTrack(batch, errors[i], keep_revisits, batch.landmarks[i])) {
      kept.push_back(batch.landmarks[i]);
    } else {
      for (BatchObservation& seen : batch.landmarks[i].observations) seen.used = false;
    }
  }
  batch.correlation_factor = correlationFactorOf(batch, errors);
  batch.landmarks = std::move(kept);
}

/// Returns the largest factor by which a deviation has changed, either way.
double weighSensors(Batch& batch, const BatchStatistics& statistics) {
  constexpr double kLeastShakeRad = 1e-5;
  constexpr double kMostShakeRad = 0.3 * kDegree;
  double largest = 1.0;
  const auto weigh = [&](double& deviation, BatchNoise noise, double least, double most) {
    // Förstner's step falls short, since the redundancy itself grows with the assumed variance.
    const double factor = std::clamp(std::pow(statistics.varianceFactor(noise), 0.7), 0.25, 4.0);
    const double before = std::exchange(deviation, std::clamp(deviation * factor, least, most));
    largest = std::max({largest, deviation / before, before / deviation});
  };
  const ImuNoise& stated = batch.stated_noise;
  weigh(batch.noise.gyro, BatchNoise::kGyro, 0.25 * stated.gyro, std::max(stated.gyro, 0.02));
  weigh(batch.noise.accel, BatchNoise::kAccel, 0.25 * stated.accel, std::max(stated.accel, 0.5));
  weigh(batch.shake_rad, BatchNoise::kShake, kLeastShakeRad, kMostShakeRad);
  return largest;
}

constexpr double kFaultyGainPrior = 0.1;

/// An axis that is far beyond an ordinary sensor's error is faulty. Its prior is let go, or the
/// other axes and the lenses would take up a part of the fault.
void releaseFaultyGains(Batch& batch) {
  constexpr double kFaultyGain = 4.0 * kUsualImuScale;
  for (int i = 0; i < 3; ++i) {
    if (std::abs(batch.gyro_matrix(i, i) - 1.0) > kFaultyGain)
      batch.gyro_gain_priors[i] = kFaultyGainPrior;
  }
  // The scale that the accelerometer's axes share follows a faulty one, so that a sound one may
  // seem the furthest off. All are let go, until `blameOneAccelAxis` can tell them apart.
  const Vector3d gains = batch.accel_matrix.diagonal();
  if (batch.accel_gain_priors.maxCoeff() < kFaultyGainPrior &&
      (gains.array() - median(std::vector(gains.begin(), gains.end()))).abs().maxCoeff() >
          kFaultyGain) {
    batch.accel_gain_priors.setConstant(kFaultyGainPrior);
    batch.accel_scale_prior = 0.0;
  }
}

/// One faulty axis is far likelier than two. If all gains are free, and a fault of exactly one axis
/// explains them, the other two get their usual priors back. Returns whether that happened.
bool blameOneAccelAxis(Batch& batch, const Eigen::MatrixXd& covariance) {
  // Chi-square with two degrees of freedom exceeds the first once in 3000. The second is a
  // likelihood ratio of 20.
  constexpr double kMostChiSquare = 16.0;
  constexpr double kLeastLead = 6.0;
  if (batch.accel_gain_priors.minCoeff() < kFaultyGainPrior) return false;
  const Vector3d errors = batch.accel_matrix.diagonal().array() - 1.0;
  const Matrix3d spread =
      accelGainCovariance(covariance) + square(kUsualImuScale) * Matrix3d::Identity();
  std::array<std::pair<double, int>, 3> suspects;
  for (int axis = 0; axis < 3; ++axis) {
    const std::array others{(axis + 1) % 3, (axis + 2) % 3};
    const Vector2d rest = errors(others);
    suspects.at(axis) = {rest.dot(Matrix2d(spread(others, others)).inverse() * rest), axis};
  }
  std::ranges::sort(suspects);
  if (suspects[0].first > kMostChiSquare || suspects[1].first < suspects[0].first + kLeastLead)
    return false;
  batch.accel_gain_priors.setConstant(kUsualImuScale);
  batch.accel_gain_priors[suspects[0].second] = kFaultyGainPrior;
  return true;
}

bool takeRound(Batch& batch, const BatchStep& step, int iterations, const Progress& progress) {
  if (batch.landmarks.empty() ||
      !std::isfinite(BatchProblem(batch, step).solve(iterations, progress)))
    return false;
  weighFeatures(batch, step.rough);
  logDebug(
      fmt::format("Batch: {} landmarks, features {:.3f} px with a correlation factor of {:.2f}, "
                  "gyroscope {:.2e}, "
                  "accelerometer {:.2e}, shake {:.4f} degrees",
                  batch.landmarks.size(), batch.cameras.front().noise_px, batch.correlation_factor,
                  batch.noise.gyro, batch.noise.accel, batch.shake_rad / kDegree));
  return !batch.landmarks.empty();
}

}  // namespace

BatchCameraPrior widePrior(const Camera& camera) {
  const BatchCamera centre(camera);
  const std::vector<std::string> names = lensParameterNames(centre.lens.model);
  Eigen::VectorXd deviations(centre.blockSize());
  deviations.head<kLensPart + 4>() << Vector3d::Constant(5.0 * kDegree), Vector3d::Constant(0.1),
      0.05, 1e-4, 1.0, 0.02, Vector3d::Constant(0.003 * camera.width), 1.0, 1.0,
      Vector2d::Constant(0.03 * camera.width);
  for (std::size_t i = 4; i < names.size(); ++i)
    deviations[kLensPart + static_cast<int>(i)] = names[i].starts_with('p') ? 0.002 : 0.2;
  Eigen::MatrixXd weight = deviations.cwiseInverse().asDiagonal();
  // The two focal lengths may be off by a fifth together, but by only 1% against each other.
  weight.block<2, 2>(kLensPart, kLensPart) =
      Matrix2d{{2.5, 2.5}, {100.0, -100.0}} *
      Vector2d(centre.lens.parameters.data()).cwiseInverse().asDiagonal();
  return {centre, weight};
}

bool solveRoughly(Batch& batch, const Progress& progress) {
  // The estimator's path and its last calibration do not belong together, and are reconciled first.
  return takeRound(batch, {.calibration = false, .rough = true}, 2, partOf(progress, 0.0, 0.0)) &&
         takeRound(batch, {.rough = true}, 10, partOf(progress, 0.2, 0.2)) &&
         takeRound(batch, {.rough = true}, 6, partOf(progress, 0.7, 0.7));
}

std::optional<BatchStatistics::Uncertainty> refineBatch(Batch& batch, const Executor& executor,
                                                        const Progress& progress) {
  constexpr int kMostRounds = 5;
  constexpr double kSettledFactor = 1.3;
  for (int round = 1;; ++round) {
    const double done = std::min((round - 1.0) / kMostRounds, 1.0);
    releaseFaultyGains(batch);
    if (!takeRound(batch, {}, 8, partOf(progress, done, done))) return std::nullopt;
    const BatchStatistics statistics(batch, executor);
    if (!statistics.valid()) return std::nullopt;
    const double change = weighSensors(batch, statistics);
    if (const bool measured = std::exchange(batch.noise_measured, true);
        round < kMostRounds && !(measured && change < kSettledFactor))
      continue;
    BatchStatistics::Uncertainty uncertainty = statistics.uncertainty();
    if (!blameOneAccelAxis(batch, uncertainty.covariance)) return uncertainty;
  }
}

}  // namespace boresight
