#pragma once

#include <optional>
#include <vector>

#include "calib/camera/lens_fit.h"
#include "calib/camera/links.h"

namespace boresight {

struct CornerResult {
  Vector2d pixel;
  Vector2d error;  ///< Projected minus detected position.
  bool kept = true;
};

enum class ViewFate : std::uint8_t { kUsed, kNoBoard, kExcluded, kRejected };
inline constexpr EnumNames<ViewFate, 4> kViewFateNames{
    {"used", "no board", "excluded", "rejected"}};

struct ViewResult {
  ViewFate fate = ViewFate::kNoBoard;
  Pose camera_from_board;
  std::vector<CornerResult> corners;
  double rms_px = 0.0;  ///< Over the inlier corners.
  bool alone = false;   ///< Another camera saw the board at that instant, but at another pose.
};

struct CameraResult {
  /// Without a lens if it could not be solved. Its pose is in the frame of its group's first
  /// camera.
  Camera camera;
  std::size_t views = 0;
  std::size_t corners = 0;  ///< Inliers only.
  std::size_t outliers = 0;
  double rms_px = 0.0;
  double held_out_px = 0.0;
  double growth = 0.0;  ///< See BundleCamera.
  std::vector<ModelScore> models;
  std::vector<double> lens_deviations;
  /// The relative deviation of the effective focal length at the image's centre. That of fx would
  /// mislead, since in some models it is strongly correlated with other parameters.
  double focal_share = 0.0;
  Vector6d pose_deviations = Vector6d::Zero();  ///< Rotation in radians, then position in metres.
  /// For cells across and down the image: the corners in each, and the deviation of projection.
  Eigen::ArrayXXd coverage;
  Eigen::ArrayXXd uncertainty_px;

  /// A quantile of the projection uncertainty, over the part of the image where the lens is valid.
  [[nodiscard]] double uncertaintyQuantile(double share) const;
};

struct CameraCalibration {
  Capture capture;
  std::vector<CameraResult> cameras;
  std::vector<ViewResult> views;  ///< One for each view of the capture.
  std::vector<CameraLink> links;
  Vector3d bow = Vector3d::Zero();  ///< See BoardShape.
  Vector3d bow_deviation = Vector3d::Zero();
  double inflation = 1.0;  ///< See Uncertainty.
  Findings findings;       ///< The gravest first.

  [[nodiscard]] Verdict verdict() const { return verdictOf(findings); }
};

/// Solves for the lenses, the cameras' poses and the board's shape from the capture's corners.
/// Without a model each camera gets the one that suits it.
[[nodiscard]] CameraCalibration solveCameras(Capture capture, std::optional<LensModel> model,
                                             const Executor& executor, const Progress& progress);

/// Solves, pairs the images anew if the cameras' clocks differ, goes back to the images for the
/// corners that the solution predicts, and solves again.
[[nodiscard]] CameraCalibration calibrateCameras(Capture capture, std::optional<LensModel> model,
                                                 const Executor& executor,
                                                 const Progress& progress);

}  // namespace boresight
