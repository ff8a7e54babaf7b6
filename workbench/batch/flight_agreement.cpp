#include "workbench/batch/flight_agreement.h"

#include "calib/camera/lens_fit.h"
#include "workbench/batch/batch_solver.h"
#include "workbench/batch/lens_fold.h"

namespace boresight {
namespace {

struct LoneFlight {
  std::size_t flight = 0;
  Batch batch;
  std::vector<Eigen::MatrixXd> covariances = {};  ///< For each camera.
};

std::optional<LoneFlight> solveAlone(const Batch& batch, std::size_t flight,
                                     const Executor& executor, const Progress& progress) {
  const auto own = std::ranges::equal_range(batch.frames, flight, {}, &BatchFrame::flight);
  if (own.empty()) return std::nullopt;
  LoneFlight lone{
      flight, batch.slice(own.begin() - batch.frames.begin(), own.end() - batch.frames.begin())};
  // Flights that disagree inflate the noise of the whole batch, so each measures its own.
  lone.batch.noise_measured = false;
  const std::optional<BatchStatistics::Uncertainty> uncertainty =
      solveRoughly(lone.batch, progress) ? refineBatch(lone.batch, executor, progress)
                                         : std::nullopt;
  if (!uncertainty) return std::nullopt;
  for (std::size_t i = 0; i < batch.cameras.size(); ++i) {
    const LensFold fold = foldRadialShapes(lone.batch, i);
    if (!lensOf(lone.batch.cameras[i].lens)) return std::nullopt;
    lone.covariances.push_back(
        fold.cameraCovariance(uncertainty->covariance, blockStart(batch, i)));
  }
  return lone;
}

}  // namespace

FlightAgreement compareFlights(const Batch& batch, std::span<const Camera> cameras,
                               const Executor& executor, const Progress& progress) {
  FlightAgreement found;
  if (batch.flights.size() < 2) return found;
  const double depth_m = 1.0 / batch.usualInverseDepth();
  std::optional<LoneFlight> first;
  for (std::size_t flight = 0; flight < batch.flights.size(); ++flight) {
    std::optional<LoneFlight> lone = solveAlone(batch, flight, executor, progress);
    if (!lone) {
      found.unsolved.push_back(flight);
      continue;
    }
    for (std::size_t i = 0; first && i < cameras.size(); ++i) {
      const JudgedCamera judged =
          judgeCamera(lone->batch.cameras[i], lone->covariances[i] + first->covariances[i],
                      first->batch.cameras[i].appliedTo(cameras[i]), true, depth_m);
      for (const CameraValue value : kCameraValues) {
        if (judged.values[value].moved)
          found.disagreements.push_back({first->flight, flight, i, value, judged.values[value]});
      }
    }
    if (!first) first = std::move(lone);
  }
  return found;
}

}  // namespace boresight
