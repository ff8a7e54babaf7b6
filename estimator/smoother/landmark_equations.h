#pragma once

#include <span>
#include <vector>

#include "estimator/smoother/cost.h"

namespace boresight {

/// Where the unknowns of a window's system lie: the calibration unless it is held, the
/// first `kept` landmarks, and `FrameSize` numbers for each frame.
template <int FrameSize>
struct Unknowns {
  std::size_t cameras = 0;
  std::size_t kept = 0;

  [[nodiscard]] bool calibrating() const { return cameras > 0; }
  [[nodiscard]] Eigen::Index gainsIndex() const { return correctionIndex(cameras); }
  [[nodiscard]] Eigen::Index landmarkIndex(std::size_t landmark) const {
    return (calibrating() ? calibrationSize(cameras) : 0) + static_cast<Eigen::Index>(3 * landmark);
  }
  [[nodiscard]] Eigen::Index frameIndex(std::size_t frame) const {
    return landmarkIndex(kept) + static_cast<Eigen::Index>(FrameSize * frame);
  }
};

/// The contribution of one part of the landmarks (see kLandmarkParts) to a window's Gauss-Newton
/// system. It has only the pose of each frame's unknowns. Landmarks that are not kept are
/// eliminated by the Schur complement.
class LandmarkEquations : public Unknowns<kPoseSize> {
 public:
  void linearise(const Window& window, const Viewpoints& views, const CostModel& model,
                 std::size_t kept_landmarks, std::size_t part);

  /// Writes the step of each landmark that it has eliminated, for a step of the whole system.
  void backSubstitute(const Eigen::VectorXd& step, const Unknowns<kFrameSize>& whole,
                      std::span<Vector3d> landmark_steps) const;

  Eigen::MatrixXd hessian;  ///< Only the lower triangle is set.
  Eigen::VectorXd gradient;
  double cost = 0.0;

 private:
  using Coupling = Eigen::Matrix<double, kPoseSize, 3>;
  using CameraBlock = Eigen::Matrix<double, kCorrectionSize, 3>;
  using CameraJacobian = Eigen::Matrix<double, kCorrectionSize, 2>;  ///< Transposed.
  struct CameraCoupling {
    std::size_t camera;
    CameraBlock block;
  };

  /// A landmark's block of the system. Its couplings to the frames and the cameras that it touches
  /// lie in `couplings_` and `camera_couplings_`.
  struct Block {
    std::size_t landmark = 0;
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

  [[nodiscard]] Block addLandmark(const Window& window, std::size_t number, const Viewpoints& views,
                                  const CostModel& model, LandmarksCost& sum);
  void addRange(const RangeError& error, double robust_scale, std::size_t host, std::size_t viewer,
                Block& block, HostAndViewer& pair);
  /// Adds an observation's terms to its camera's calibration blocks. `by_host` is null for an
  /// observation in the host frame.
  void addCamera(const LandmarkObservation& observation, std::size_t host, double weight,
                 const Vector2d& error, const CameraJacobian& by_camera, const Matrix23d& by_point,
                 const Eigen::Matrix<double, 2, kPoseSize>* by_host, Block& block);
  void addPairs(std::size_t frames);
  [[nodiscard]] CameraBlock& cameraCoupling(Block& block, std::size_t camera);
  [[nodiscard]] std::span<const CameraCoupling> cameraCouplings(const Block& block) const {
    return std::span(camera_couplings_).subspan(block.first_camera, block.cameras);
  }
  void keep(const Block& block);
  void eliminate(Block block);

  /// What all observations of one camera share.
  struct Mount {
    Matrix3d turn_jacobian;  ///< The right Jacobian of its rotation correction.
    Matrix3d found_from_stated;
  };

  std::vector<Mount> mounts_;
  std::vector<HostAndViewer> pairs_;
  std::vector<Block> eliminated_;  ///< With their Hessians inverted.
  std::vector<Coupling> couplings_;
  std::vector<CameraCoupling> camera_couplings_;
};

}  // namespace boresight
