#include "estimator/odometry/stereo_steps.h"

#include <algorithm>
#include <utility>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/multiview/ray_triangulation.h"

namespace boresight {
namespace {

using RangedFeature = StereoSteps::RangedFeature;

/// A point without disparity is placed this far away, where it still constrains the rotation.
constexpr double kFurthestPointM = 1e4;
/// A floor on the reprojection error that scales a step's covariance.
constexpr double kLeastErrorPx = 0.05;

/// Triangulates one feature from its observations in a frame. Empty unless two of them agree.
std::optional<Vector3d> rangeFeature(std::span<const Observation> observations,
                                     std::span<const Exposure> exposures, double inlier_px) {
  if (observations.size() < 2) return std::nullopt;
  std::vector<Ray> rays;
  rays.reserve(observations.size());
  for (const Observation& seen : observations) {
    const Pose camera = exposures[seen.camera].bodyFromRow(seen.readout_share);
    rays.push_back({camera.translation, camera.rotation * seen.bearing});
  }
  const double tolerance_rad = inlier_px / observations.front().pixel_by_bearing.row(0).norm();
  const RayFit fit = triangulateRays(rays, tolerance_rad);
  const double parallax_rad = fit.inverse_depth * (rays.back().origin - rays.front().origin).norm();
  if (fit.inliers < 2 || parallax_rad < -tolerance_rad) return std::nullopt;
  return rays.front().origin +
         rays.front().direction / std::max(fit.inverse_depth, 1.0 / kFurthestPointM);
}

const RangedFeature* findRanged(std::span<const RangedFeature> features, TrackId id) {
  const auto found = std::ranges::lower_bound(features, id, {}, &RangedFeature::id);
  return found != features.end() && found->id == id ? &*found : nullptr;
}

/// Triangulates the features that are not outliers in any camera, and writes their ranges to
/// `feedback`, which is in the order of the observations.
std::vector<RangedFeature> rangeFeatures(const Measurements& frame, double inlier_px,
                                         std::span<TrackFeedback> feedback) {
  std::vector<RangedFeature> ranged;
  for (std::size_t first = 0, count = 0; first < feedback.size(); first += count) {
    const std::span<const Observation> observations =
        std::ranges::equal_range(frame.observations, feedback[first].id, {}, &Observation::id);
    count = observations.size();
    const std::span<TrackFeedback> own = feedback.subspan(first, count);
    const std::optional<Vector3d> point = rangeFeature(observations, frame.exposures, inlier_px);
    if (!point || std::ranges::any_of(own, &TrackFeedback::outlier)) continue;
    ranged.push_back({own.front().id, *point});
    for (TrackFeedback& entry : own)
      entry.inverse_range = 1.0 / (*point - frame.exposures[entry.camera].mount.translation).norm();
  }
  return ranged;
}

}  // namespace

StereoSteps::Result StereoSteps::update(const Measurements& frame, const Pose& guess,
                                        const Params::Odometry& params) {
  Result result;
  std::vector<PointObservation> observations;
  std::vector<std::size_t> entries;
  for (const Observation& seen : frame.observations) {
    if (const RangedFeature* known = findRanged(reference_, seen.id)) {
      observations.push_back(
          {known->point, seen, Vector2d::Zero(),
           frame.exposures[seen.camera].shutter.middleFromRow(seen.readout_share)});
      entries.push_back(result.feedback.size());
    }
    result.feedback.push_back({seen.id, seen.camera, false, std::nullopt});
  }
  std::vector<Pose> cameras;
  cameras.reserve(frame.exposures.size());
  for (const Exposure& exposure : frame.exposures) cameras.push_back(exposure.bodyFromCamera());
  const PoseFit fit = findPose(observations, cameras, guess, params.inlier_px);
  if (const Eigen::LLT<PoseMatrix> factors(fit.information);
      std::cmp_greater_equal(fit.inliers, params.min_inliers) && factors.info() == Eigen::Success) {
    result.step = {
        fit.frame_from_body,
        square(std::max(fit.rms_px, kLeastErrorPx)) * factors.solve(PoseMatrix::Identity()),
        fit.rms_px};
    for (std::size_t i = 0; i < entries.size(); ++i) {
      result.feedback[entries[i]].residual_px = static_cast<float>(fit.errors_px[i]);
      result.feedback[entries[i]].outlier = fit.errors_px[i] > params.inlier_px;
    }
  }
  std::vector<RangedFeature> ranged = rangeFeatures(frame, params.inlier_px, result.feedback);
  result.renewed = std::cmp_greater_equal(2 * ranged.size(), params.min_inliers);
  if (result.renewed) reference_ = std::move(ranged);
  return result;
}

}  // namespace boresight
