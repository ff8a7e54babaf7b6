#pragma once

#include <vector>

#include "estimator/smoother/window.h"

namespace boresight {

/// How a window's residuals add up to a cost, beyond the whitening that they bring along.
struct CostModel {
  double pixel_noise_px = 1.0;
  /// A sighting at e sigma costs s^2 log(1 + e^2 / s^2) / 2, with s this scale (Cauchy).
  double robust_scale = 1.0;
  /// Of the prior around a landmark's expected inverse depth, in 1 / m: before it is ranged, and
  /// after.
  double guessed_sigma = 0.5;
  double ranged_sigma = 5.0;
  /// If not, the factors of motion are left out, and a solve holds the velocities and the biases.
  bool inertial = true;

  [[nodiscard]] double inverseDepthSigma(const Landmark& landmark) const {
    return landmark.ranged ? ranged_sigma : guessed_sigma;
  }
};

[[nodiscard]] double windowCost(const Window& window, const CostModel& model);

/// The Gauss-Newton system of a window. The cameras' corrections, the first `kept` landmarks and
/// all frames are its unknowns, in that order; the other landmarks are eliminated by their Schur
/// complements.
class NormalEquations {
 public:
  /// `kept` must cover the prior's landmarks.
  NormalEquations(const Window& window, const CostModel& model, std::size_t kept);

  [[nodiscard]] static Eigen::Index cameraIndex(std::size_t camera) {
    return static_cast<Eigen::Index>(kCorrectionSize * camera);
  }
  [[nodiscard]] Eigen::Index landmarkIndex(std::size_t landmark) const {
    return cameraIndex(turn_jacobians_.size()) + static_cast<Eigen::Index>(3 * landmark);
  }
  [[nodiscard]] Eigen::Index frameIndex(std::size_t frame) const {
    return landmarkIndex(kept_) + static_cast<Eigen::Index>(kStateSize * frame);
  }

  /// The step of each landmark, eliminated ones too, that goes with a step of the unknowns.
  [[nodiscard]] std::vector<Vector3d> landmarkSteps(const Eigen::VectorXd& step) const;

  Eigen::MatrixXd hessian;  ///< Only the lower triangle is set.
  Eigen::VectorXd gradient;

 private:
  using Coupling = Eigen::Matrix<double, kPoseSize, 3>;

  using CameraBlock = Eigen::Matrix<double, kCorrectionSize, 3>;
  struct CameraCoupling {
    std::size_t camera;
    CameraBlock block;
  };

  /// A landmark's block of the system. Its couplings to the frames and the cameras that it touches
  /// lie in `couplings_` and `camera_couplings_`.
  struct Block {
    Matrix3d hessian = Matrix3d::Zero();
    Vector3d gradient = Vector3d::Zero();
    std::size_t first_frame = 0;
    std::size_t frames = 0;
    std::size_t first_coupling = 0;
    std::size_t first_camera = 0;
    std::size_t cameras = 0;
  };
  struct HostAndViewer {
    Eigen::Matrix<double, kPoseSize, kPoseSize> hessian =
        Eigen::Matrix<double, kPoseSize, kPoseSize>::Zero();
    Eigen::Matrix<double, kPoseSize, 1> gradient = Eigen::Matrix<double, kPoseSize, 1>::Zero();
  };

  void addPrior(const Window& window);
  void addMotion(const Window& window);
  void addAids(const Window& window);
  void addRange(const RangeError& error, double robust_scale, std::size_t host, std::size_t viewer,
                Block& block, HostAndViewer& pair);
  [[nodiscard]] Block linearise(const Window& window, const Landmark& landmark,
                                const Viewpoints& views, const CostModel& model,
                                std::vector<HostAndViewer>& pairs);
  [[nodiscard]] CameraBlock& cameraCoupling(Block& block, std::size_t camera);
  [[nodiscard]] std::span<const CameraCoupling> cameraCouplings(const Block& block) const {
    return std::span(camera_couplings_).subspan(block.first_camera, block.cameras);
  }
  void keep(std::size_t landmark, const Block& block);
  void eliminate(Block block);

  std::size_t kept_;
  std::vector<Matrix3d> turn_jacobians_;  ///< The right Jacobian of each camera's turn.
  std::vector<Block> eliminated_;         ///< With their Hessians inverted.
  std::vector<Coupling> couplings_;
  std::vector<CameraCoupling> camera_couplings_;
};

}  // namespace boresight
