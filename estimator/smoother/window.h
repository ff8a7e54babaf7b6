#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/base/local_vector.h"
#include "estimator/smoother/landmark.h"
#include "estimator/smoother/motion_factors.h"

namespace boresight {

/// How a camera differs from its calibration: a rotation vector in its own frame, then the share by
/// which its focal length is longer. A hundredth of a degree, or a twentieth of a percent, between
/// two cameras is already about a percent of their stereo depths.
inline constexpr int kCorrectionSize = 4;
using CameraCorrection = Eigen::Matrix<double, kCorrectionSize, 1>;

struct WindowFrame {
  Nanoseconds time = 0;
  NavState state;
  std::vector<Pose> body_from_camera;
  /// From the frame before; null for the first.
  std::shared_ptr<const InertialFactor> inertial;
  bool at_rest = false;  ///< Since the frame before.
  /// Where it kept its velocity since then, the deviation of that; else zero.
  double steady_sigma_m_s = 0.0;
  Aids aids = {};
};

/// What the factors that have left the window still say: the cost g'd + d'Hd / 2, where d is the
/// difference of the cameras' corrections, the first landmarks and the first frames from the values
/// held here. Of the velocities and biases, it says something only of the first frame's.
struct Prior {
  std::vector<CameraCorrection> corrections;
  std::vector<Vector3d> points;
  std::vector<NavState> states;
  Eigen::MatrixXd hessian;
  Eigen::VectorXd gradient;

  /// One that holds a first state and, at zero, the correction of each camera, with those
  /// deviations.
  [[nodiscard]] static Prior first(const NavState& state, const StateError& state_sigmas,
                                   std::size_t cameras, const CameraCorrection& correction_sigmas);

  [[nodiscard]] Eigen::Index stateIndex(std::size_t frame) const {
    return static_cast<Eigen::Index>(kCorrectionSize * corrections.size() + 3 * points.size() +
                                     kStateSize * frame);
  }
};

/// Sums over the landmarks are taken in this many parts, which take them by turns. That is the same
/// on any number of threads, and so is the rounding.
inline constexpr std::size_t kLandmarkParts = 3;

/// The smoother's least-squares problem and its current estimate.
struct Window {
  std::vector<CameraCorrection> corrections;
  std::vector<WindowFrame> frames;
  /// Those that the prior covers come first.
  std::vector<Landmark> landmarks;
  std::shared_ptr<const Prior> prior = std::make_shared<const Prior>();

  [[nodiscard]] std::size_t persistentCount() const { return prior->points.size(); }
  [[nodiscard]] WorldPoint worldPoint(const Landmark& landmark) const {
    return {landmark, frames[landmark.host].state.world_from_body};
  }

  /// From the camera as it is found to be mounted to the camera as calibrated.
  [[nodiscard]] Pose cameraCorrection(std::size_t camera) const {
    return {expRotation(corrections[camera].head<3>())};
  }
  [[nodiscard]] Pose bodyFromCamera(std::size_t frame, std::size_t camera) const {
    return frames[frame].body_from_camera[camera] * cameraCorrection(camera);
  }

  /// As reprojectionError, with the camera's corrected focal length.
  [[nodiscard]] std::optional<Vector2d> error(const Observation& seen, const Vector3d& point,
                                              Matrix23d* by_point = nullptr) const {
    std::optional<Vector2d> result = reprojectionError(seen, point, by_point);
    if (result) *result += corrections[seen.camera].w() * seen.from_centre_px;
    return result;
  }

  /// Appends a frame, and its sightings of the landmarks there are. Returns the other observations.
  std::vector<Observation> addFrame(WindowFrame frame, std::span<const Observation> observations,
                                    std::vector<Observation> room = {});
  /// Makes room for the sightings that another frame may bring.
  void reserveFrame();
  /// Starts landmarks from observations of the newest frame, sorted by id.
  void addLandmarks(std::span<const Observation> observations,
                    std::optional<double> scene_inverse_depth = {});
  /// The guess for a new landmark: the range finder's if given, else by the landmarks there are.
  [[nodiscard]] double typicalInverseDepth(std::optional<double> scene_inverse_depth) const;
  /// Undoes addFrame.
  WindowFrame dropNewestFrame();
};

/// Every camera of every frame of a window, at its current estimate.
class Viewpoints {
 public:
  explicit Viewpoints(const Window& window);

  [[nodiscard]] const Viewpoint& of(const Sighting& sighting) const {
    return views_[sighting.frame * cameras_ + sighting.seen.camera];
  }

 private:
  std::size_t cameras_;
  LocalVector<Viewpoint, 96> views_;
};

}  // namespace boresight
