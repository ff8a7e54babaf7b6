#include "workbench/batch/flight_agreement.h"

#include "calib/camera/lens_fit.h"
#include "workbench/batch/batch_solver.h"
#include "workbench/batch/lens_fold.h"

namespace boresight {
namespace {

struct LoneFlight {
  Batch batch;
  std::vector<Eigen::MatrixXd> covariances = {};  ///< For each camera.
};

std::optional<LoneFlight> solveAlone(const Batch& batch, std::size_t flight,
                                     const Executor& executor, const Progress& progress) {
  const auto own = std::ranges::equal_range(batch.frames, flight, {}, &BatchFrame::flight);
  if (own.empty()) return std::nullopt;
  LoneFlight lone{
      batch.slice(own.begin() - batch.frames.begin(), own.end() - batch.frames.begin())};
  // What the flights' disagreement has added to the noise must be measured away again.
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

std::vector<FlightDisagreement> compareFlights(const Batch& batch, std::span<const Camera> cameras,
                                               const Executor& executor, const Progress& progress) {
  const std::optional<LoneFlight> first =
      batch.flights.size() > 1 ? solveAlone(batch, 0, executor, progress) : std::nullopt;
  std::vector<FlightDisagreement> found;
  for (std::size_t flight = 1; first && flight < batch.flights.size(); ++flight) {
    const std::optional<LoneFlight> other = solveAlone(batch, flight, executor, progress);
    for (std::size_t i = 0; other && i < cameras.size(); ++i) {
      const JudgedCamera judged = judgeCamera(
          other->batch.cameras[i], other->covariances[i] + first->covariances[i],
          first->batch.cameras[i].appliedTo(cameras[i]), true, 1.0 / batch.usualInverseDepth());
      for (const CameraValue value : kCameraValues) {
        if (judged.values[value].moved) found.push_back({flight, i, value, judged.values[value]});
      }
    }
  }
  return found;
}

}  // namespace boresight
