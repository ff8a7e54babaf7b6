#include "calib/camera/calibration.h"

#include "calib/bundle/lens_start.h"
#include "calib/bundle/uncertainty.h"
#include "calib/camera/exposures.h"
#include "calib/camera/findings.h"
#include "calib/camera/new_pairs.h"
#include "calib/camera/second_look.h"
#include "core/base/statistics.h"
#include "core/rig/sources.h"

namespace boresight {
namespace {

constexpr int kMapCells = 32;  // Along the longer side.

double outlierLimit(const BundleCamera& camera) { return std::max(6.0 * camera.noise_px, 0.3); }

/// Selects each observation's inliers afresh from all corners of its view. An observation is
/// dropped unless it keeps more than half of them, and at least six.
void rejectOutliers(Bundle& bundle, const Capture& capture) {
  for (Instant& instant : bundle.instants) {
    std::vector<BoardObservation> observations;
    std::vector<BoardExposure> exposures;
    std::map<std::size_t, std::size_t> renumbered;
    for (BoardObservation observation : instant.observations) {
      const std::vector<Corner>& all = capture.views[observation.view].detection.corners;
      const std::vector<Vector2d> errors = bundle.errors(instant, observation, all);
      observation.corners.clear();
      for (std::size_t i = 0; i < all.size(); ++i) {
        if (errors[i].norm() < outlierLimit(bundle.cameras[observation.camera]))
          observation.corners.push_back(all[i]);
      }
      if (2 * observation.corners.size() <= all.size() || observation.corners.size() < 6) continue;
      const auto [entry, fresh] = renumbered.emplace(observation.exposure, exposures.size());
      if (fresh) exposures.push_back(instant.exposures[observation.exposure]);
      observation.exposure = entry->second;
      observations.push_back(std::move(observation));
    }
    instant = {exposures, observations};
  }
  std::erase_if(bundle.instants,
                [](const Instant& instant) { return instant.observations.empty(); });
}

/// One pass of the joint bundle adjustment.
struct Phase {
  bool merge_exposures;  ///< Views of one instant that agree share one pose of the board.
  bool all_corners;      ///< It takes every corner that is no outlier, instead of a spread sample.
};
/// Every view has its own pose of the board, so that a pair that is out of step can do no harm.
constexpr Phase kIndependentViews{.merge_exposures = false, .all_corners = false};
constexpr Phase kMergedViews{.merge_exposures = true, .all_corners = false};
constexpr Phase kAllInliers{.merge_exposures = true, .all_corners = true};

enum class Accuracy : std::uint8_t {
  kDraft,  ///< Good enough to predict where further corners lie.
  kFinal,
};

/// A phase is listed twice where its first pass changes the noise estimate that the second uses.
std::vector<Phase> phasesFor(const JoinedRig& rig, Accuracy accuracy) {
  std::vector<Phase> phases;
  if (!rig.links.empty()) phases = {kIndependentViews, kIndependentViews};
  phases.push_back(kMergedViews);
  if (accuracy == Accuracy::kFinal) phases.insert(phases.end(), 2, kAllInliers);
  return phases;
}

/// Leaves each view a few corners that are well spread, and that its lens can project.
void sampleCorners(Bundle& bundle) {
  for (Instant& instant : bundle.instants) {
    for (BoardObservation& observation : instant.observations) {
      std::erase_if(observation.corners, [&](const Corner& corner) {
        return !bundle.errors(instant, observation, {&corner, 1})[0].allFinite();
      });
      observation.corners = spreadCorners(observation.corners, kFewCorners);
    }
  }
}

/// False if no view is left, or the lenses cannot project the corners.
bool solveJointly(JoinedRig& rig, const Capture& capture, Accuracy accuracy,
                  const Progress& progress) {
  constexpr int kMostIterations = 30;
  constexpr double kDoneBefore = 0.3;  // The share of the work that the single lenses took.
  Bundle& bundle = rig.bundle;
  sampleCorners(bundle);
  const std::vector<Phase> phases = phasesFor(rig, accuracy);
  for (std::size_t i = 0; i < phases.size(); ++i) {
    progress("Solving", std::lerp(kDoneBefore, 1.0,
                                  static_cast<double>(i) / static_cast<double>(phases.size())));
    if (phases[i].all_corners) rejectOutliers(bundle, capture);
    arrangeExposures(bundle, rig.links, phases[i].merge_exposures);
    if (bundle.instants.empty() || !adjust(bundle, kMostIterations)) return false;
    bundle.measureNoise();
  }
  return true;
}

void describeViews(const Bundle& bundle, CameraCalibration& result) {
  for (const Instant& instant : bundle.instants) {
    for (const BoardObservation& observation : instant.observations) {
      const std::vector<Corner>& all = result.capture.views[observation.view].detection.corners;
      const std::vector<Vector2d> errors = bundle.errors(instant, observation, all);
      ViewResult& view = result.views[observation.view];
      CameraResult& camera = result.cameras[observation.camera];
      view.fate = ViewFate::kUsed;
      view.camera_from_board = bundle.cameraFromBoard(instant, observation);
      view.alone = instant.exposures.size() > 1;
      const Eigen::Array2d cells(camera.coverage.rows(), camera.coverage.cols());
      double sum = 0.0;
      for (std::size_t i = 0; i < all.size(); ++i) {
        const bool kept =
            std::ranges::binary_search(observation.corners, all[i].id, {}, &Corner::id);
        view.corners.push_back({all[i].pixel, errors[i], kept});
        if (!kept) continue;
        sum += errors[i].squaredNorm();
        const Eigen::Array2i cell =
            ((all[i].pixel.array() + 0.5) / bundle.cameras[observation.camera].size.array() * cells)
                .max(0.0)
                .min(cells - 1.0)
                .cast<int>();
        camera.coverage(cell.x(), cell.y()) += 1.0;
      }
      view.rms_px = std::sqrt(sum / static_cast<double>(observation.corners.size()));
      ++camera.views;
      camera.corners += observation.corners.size();
      camera.outliers += all.size() - observation.corners.size();
      camera.rms_px += sum;
    }
  }
}

/// Records the provenance of the calibrated values. The focal length gets the deviation of the
/// scale at the centre, since refining it in flight holds the correlated distortion terms fixed.
void markBoardValues(CameraResult& result) {
  const auto mark = [&](CameraValue value, double deviation) {
    markMeasured(result.camera, value, ValueSource::kBoard, deviation);
  };
  mark(CameraValue::kFocalLength, result.focal_share * result.camera.lens.value().parameters()[0]);
  mark(CameraValue::kPrincipalPoint,
       std::max(result.lens_deviations[2], result.lens_deviations[3]));
  mark(CameraValue::kRotation, result.pose_deviations.head<3>().maxCoeff());
  mark(CameraValue::kPosition, result.pose_deviations.tail<3>().maxCoeff());
}

void describeCameras(const JoinedRig& rig, CameraCalibration& result) {
  const Uncertainty uncertainty = assess(rig.bundle);
  for (const auto& [view, errors] : uncertainty.held_out_px) {
    for (const double error : errors)
      result.cameras[result.capture.views[view].camera].held_out_px += square(error);
  }
  for (std::size_t i = 0; i < result.cameras.size(); ++i) {
    CameraResult& camera = result.cameras[i];
    const BundleCamera& solved = rig.bundle.cameras[i];
    camera.camera.group = rig.groups[i];
    if (camera.views == 0) continue;
    camera.rms_px = std::sqrt(camera.rms_px / static_cast<double>(camera.corners));
    camera.held_out_px = std::sqrt(camera.held_out_px / static_cast<double>(camera.corners));
    camera.growth = solved.growth;
    camera.camera.lens = lensOf(solved.lens);
    camera.camera.body_from_camera = solved.rig_from_camera;
    if (!camera.camera.lens) continue;
    const CameraCovariance& covariance = uncertainty.cameras[i];
    for (const double variance : covariance.lens.diagonal())
      camera.lens_deviations.push_back(std::sqrt(variance));
    camera.focal_share = focalUncertainty(*camera.camera.lens, covariance.lens);
    camera.pose_deviations = covariance.mount.diagonal().cwiseSqrt();
    camera.uncertainty_px = projectionUncertainty(*camera.camera.lens, solved.size, covariance.lens,
                                                  camera.coverage.min(1.0));
    markBoardValues(camera);
  }
  result.bow = rig.bundle.bow;
  result.bow_deviation = uncertainty.bow_deviation;
  result.inflation = uncertainty.inflation;
}

/// Fits each lens alone, places the cameras against each other, and then solves all together.
CameraCalibration solve(Capture capture, std::optional<LensModel> model, Accuracy accuracy,
                        const Executor& executor, const Progress& progress) {
  CameraCalibration result;
  result.capture = std::move(capture);
  const std::size_t count = result.capture.cameras.size();
  progress("Solving", 0.0);
  std::vector<std::optional<Bundle>> alone(count);
  result.cameras.resize(count);
  executor.forEach(count, [&](std::size_t i) {
    LensFit fit = fitLens(result.capture, i, model);
    alone[i] = std::move(fit.bundle);
    CameraResult& camera = result.cameras[i];
    camera.models = fit.scores;
    camera.camera = result.capture.cameras[i].camera;
    camera.camera.body_from_camera = {};
    const int longer = std::max(camera.camera.width, camera.camera.height);
    camera.coverage.setZero((kMapCells * camera.camera.width + longer - 1) / longer,
                            (kMapCells * camera.camera.height + longer - 1) / longer);
  });
  for (const View& view : result.capture.views) {
    ViewFate& fate = result.views.emplace_back().fate;
    if (!view.detection.corners.empty())
      fate = view.excluded ? ViewFate::kExcluded : ViewFate::kRejected;
  }
  JoinedRig rig = joinCameras(result.capture, alone);
  if (solveJointly(rig, result.capture, accuracy, progress)) {
    describeViews(rig.bundle, result);
    describeCameras(rig, result);
  }
  result.links = rig.links;
  result.findings = judgeCalibration(result);
  return result;
}

}  // namespace

double CameraResult::uncertaintyQuantile(double share) const {
  std::vector<double> valid;
  std::ranges::copy_if(uncertainty_px.reshaped(), std::back_inserter(valid),
                       [](double value) { return !std::isnan(value); });
  return valid.empty() ? INFINITY : quantile(valid, share);
}

CameraCalibration solveCameras(Capture capture, std::optional<LensModel> model,
                               const Executor& executor, const Progress& progress) {
  return solve(std::move(capture), model, Accuracy::kFinal, executor, partOf(progress, 0.0, 1.0));
}

CameraCalibration calibrateCameras(Capture capture, std::optional<LensModel> model,
                                   const Executor& executor, const Progress& progress) {
  // For prediction any model that fits will do, and this one fits nearly every lens.
  CameraCalibration draft = solve(std::move(capture), LensModel::kKb4, Accuracy::kDraft, executor,
                                  partOf(progress, 0.0, 0.15));
  if (std::optional<Capture> repaired = pairAnew(draft, executor, partOf(progress, 0.15, 0.25)))
    draft = solve(std::move(*repaired), LensModel::kKb4, Accuracy::kDraft, executor,
                  partOf(progress, 0.25, 0.3));
  return solveCameras(lookAgain(draft, executor, partOf(progress, 0.3, 0.6)), model, executor,
                      partOf(progress, 0.6, 1.0));
}

}  // namespace boresight
