#pragma once

#include <memory>
#include <span>
#include <vector>

#include "estimator/smoother/landmark.h"
#include "estimator/smoother/motion_factors.h"

namespace boresight {

struct WindowFrame {
  Nanoseconds time = 0;
  NavState state;
  std::vector<Pose> body_from_camera;
  /// From the frame before; null for the first.
  std::shared_ptr<const InertialFactor> inertial;
  bool at_rest = false;  ///< Since the frame before.
};

/// What the factors that have left the window still say: the cost g'd + d'Hd / 2, where d is the
/// difference of the cameras' turns, the first landmarks and the first frames from the values held
/// here.
struct Prior {
  std::vector<Vector3d> camera_turns;
  std::vector<Vector3d> points;
  std::vector<NavState> states;
  Eigen::MatrixXd hessian;
  Eigen::VectorXd gradient;

  /// One that holds a first state and, at zero, the turn of each camera, with those deviations.
  [[nodiscard]] static Prior first(const NavState& state, const StateError& state_sigmas,
                                   std::size_t cameras, double turn_sigma);

  [[nodiscard]] Eigen::Index stateIndex(std::size_t frame) const {
    return static_cast<Eigen::Index>(3 * (camera_turns.size() + points.size()) +
                                     kStateSize * frame);
  }
};

/// The smoother's least-squares problem and its current estimate.
struct Window {
  /// By how much each camera is turned from its calibration, as a rotation vector in its own frame.
  /// A hundredth of a degree between two cameras is already a percent of their stereo depths.
  std::vector<Vector3d> camera_turns;
  std::vector<WindowFrame> frames;
  /// Those that the prior covers come first.
  std::vector<Landmark> landmarks;
  std::shared_ptr<const Prior> prior = std::make_shared<const Prior>();

  [[nodiscard]] std::size_t persistentCount() const { return prior->points.size(); }
  [[nodiscard]] WorldPoint worldPoint(const Landmark& landmark) const {
    return {landmark, frames[landmark.host].state.world_from_body};
  }

  [[nodiscard]] Pose bodyFromCamera(std::size_t frame, std::size_t camera) const {
    return frames[frame].body_from_camera[camera] * Pose{expRotation(camera_turns[camera])};
  }

  /// Appends a frame, and its sightings of the landmarks there are. Returns the other observations.
  std::vector<Observation> addFrame(WindowFrame frame, std::span<const Observation> observations);
  /// Starts landmarks from observations of the newest frame, sorted by id.
  void addLandmarks(std::span<const Observation> observations);
  /// Undoes addFrame.
  void dropNewestFrame();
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
  std::vector<Viewpoint> views_;
};

}  // namespace boresight
