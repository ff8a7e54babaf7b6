#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/base/local_matrix.h"
#include "core/base/local_vector.h"
#include "estimator/smoother/calibration_prior.h"
#include "estimator/smoother/camera_view.h"
#include "estimator/smoother/motion_factors.h"

namespace boresight {

/// The floor on the shake's standard deviation: about a thirtieth of a typical camera's pixel.
inline constexpr double kLeastShakeRad = 0.004 * kDegree;

struct WindowFrame {
  Nanoseconds time = 0;
  NavState state;  ///< With the attitude that the cameras have, which includes the shake.
  std::vector<Exposure> exposures;
  /// From the frame before; null for the first.
  std::shared_ptr<const InertialFactor> inertial;
  bool at_rest = false;  ///< Since the frame before.
  /// The standard deviation of a constant-velocity factor from the frame before; zero for none.
  double steady_sigma_m_s = 0.0;
  Aids aids = {};
  /// The rotation of the cameras' mount relative to the IMU at this instant, as a rotation vector
  /// in the body frame. It models vibration, so it is independent in each frame. If it were
  /// attributed to the gyroscope, it would accumulate as drift.
  Vector3d shake = Vector3d::Zero();
  double shake_sigma_rad = kLeastShakeRad;

  /// The IMU's state, which is `state` without the shake.
  [[nodiscard]] NavState bodyState() const {
    NavState body = state;
    body.world_from_body.rotation *= expRotation(-shake);
    return body;
  }
};

/// The residual of the inertial factor that ends in `after`, and its Jacobian with respect to both
/// frames' unknowns.
using InertialJacobian = Eigen::Matrix<double, kStateSize, 2 * kFrameSize>;
[[nodiscard]] StateError inertialResidual(const WindowFrame& before, const WindowFrame& after,
                                          const GyroGains& gains,
                                          InertialJacobian* jacobian = nullptr);

/// The marginalisation prior, with the cost g'd + d'Hd / 2. Here d is the difference of the
/// calibration, the first landmarks and the first frames from the linearisation point stored here.
/// It constrains the velocity, biases and shake of the first frame only.
struct Prior {
  std::vector<CameraCorrection> corrections;
  std::vector<Vector3d> points;
  std::vector<NavState> states;
  Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(kGyroGainsSize, kGyroGainsSize);
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(kGyroGainsSize);
  Vector3d first_shake = Vector3d::Zero();
  GyroGains gyro_gains = GyroGains::Zero();

  /// A prior on a first state with those standard deviations, and with no information on the
  /// calibration.
  [[nodiscard]] static Prior first(const NavState& state, const StateError& sigmas,
                                   const std::vector<CameraCorrection>& corrections);

  [[nodiscard]] Eigen::Index stateIndex(std::size_t frame) const {
    return calibrationSize(corrections.size()) +
           static_cast<Eigen::Index>(3 * points.size() + kFrameSize * frame);
  }
};

/// Sums over the landmarks are split into this many interleaved parts. The split does not depend on
/// the number of threads, so neither does the rounding.
inline constexpr std::size_t kLandmarkParts = 3;

/// The smoother's least-squares problem and its current estimate.
struct Window {
  std::vector<CameraCorrection> corrections;
  std::vector<WindowFrame> frames;
  /// Those that the prior covers come first.
  std::vector<Landmark> landmarks;
  std::shared_ptr<const Prior> prior = std::make_shared<const Prior>();
  std::shared_ptr<const CalibrationPrior> calibration_prior = nullptr;  ///< Null for none.
  GyroGains gyro_gains = GyroGains::Zero();

  [[nodiscard]] std::size_t persistentCount() const { return prior->points.size(); }
  [[nodiscard]] WorldPoint worldPoint(const Landmark& landmark) const {
    return {landmark, frames[landmark.host].state.world_from_body};
  }

  [[nodiscard]] Pose bodyFromCamera(std::size_t frame, std::size_t camera) const {
    return frames[frame].exposures[camera].bodyFromCamera(corrections[camera]);
  }
  /// A prior that is linearised at the present calibration and frames, and has nothing else yet.
  [[nodiscard]] std::shared_ptr<Prior> blankPrior() const;

  /// Appends a frame, and its observations of existing landmarks. `others` is set to the
  /// observations that have no landmark.
  void addFrame(WindowFrame frame, std::span<const Observation> observations,
                std::vector<Observation>& others);
  /// The same, returning that list.
  std::vector<Observation> addFrame(WindowFrame frame, std::span<const Observation> observations) {
    std::vector<Observation> others;
    addFrame(std::move(frame), observations, others);
    return others;
  }
  /// Makes room for the observations that another frame may bring.
  void reserveFrame();
  /// Starts landmarks from observations of the newest frame, sorted by id.
  void addLandmarks(std::span<const Observation> observations,
                    std::optional<double> scene_inverse_depth = {});
  /// The initial inverse depth for a new landmark: the range finder's if given, else the median of
  /// the ranged landmarks.
  [[nodiscard]] double typicalInverseDepth(std::optional<double> scene_inverse_depth) const;
  /// Undoes addFrame.
  WindowFrame dropNewestFrame();
  /// Removes all observations of those features, whose ids are sorted.
  void withdraw(std::span<const TrackId> ids);
  /// Moves each exposure that the IMU's samples still cover to its refined time, and recomputes its
  /// motion from the frame's state. Only the remaining time error is then handled by linearisation.
  void placeExposures(const ImuBuffer& imu);
};

/// The mean of the inertial factors' squared residuals.
[[nodiscard]] double inertialMisfit(const Window& window);

/// A window's camera corrections, then its gyroscope gains, stacked in one vector.
struct StackedCalibration : LocalMatrix<Eigen::VectorXd, 128> {
  explicit StackedCalibration(const Window& window);
};

/// Every camera of every frame of a window, at its current estimate.
class Viewpoints {
 public:
  explicit Viewpoints(const Window& window);

  [[nodiscard]] const CameraView& of(const LandmarkObservation& observation) const {
    return views_[observation.frame * cameras_ + observation.seen.camera];
  }

 private:
  std::size_t cameras_;
  LocalVector<CameraView, 96> views_;
};

}  // namespace boresight
