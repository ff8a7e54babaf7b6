#pragma once

#include <memory>

#include "calib/camera/calibration.h"
#include "core/base/random.h"

namespace boresight::test {

inline constexpr std::array kTargetTypes{TargetType::kAprilgrid, TargetType::kCheckerboard,
                                         TargetType::kCirclegrid, TargetType::kCharuco,
                                         TargetType::kArucoGrid};

[[nodiscard]] Camera cameraWith(const std::string& name, int width, int height, LensModel model,
                                const std::vector<double>& parameters);
/// 480 x 360, with barrel distortion.
[[nodiscard]] Camera usualCamera(const std::string& name = "cam0");

/// The board upright before the camera at that place, then turned by those angles.
[[nodiscard]] Pose boardAt(const Vector3d& position, const Vector3d& angles = Vector3d::Zero());
/// Tilted by up to 35 degrees, anywhere in the image, about half as wide as that.
[[nodiscard]] Pose randomBoardPose(const Board& board, const Camera& camera, Random& random);

struct Look {
  int bit_depth = 8;
  double light = 210.0;
  double dark = 40.0;
  double noise = 1.0;
  double blur_px = 0.7;
  double hot_spot = 0.0;  ///< Its height, in counts.
  double stripes = 0.0;   ///< The deviation of each column's offset.
  int dead_pixels = 0;
  bool mirrored = false;  ///< The print is.
};

/// Drawn by point samples, independently of the simulator and of the detector's own picture.
[[nodiscard]] Image photograph(const Board& board, const Camera& camera,
                               const Pose& camera_from_board, const Look& look = {});

/// The points that the camera has in its image.
[[nodiscard]] Detection trueCorners(const Board& board, const Camera& camera,
                                    const Pose& camera_from_board,
                                    const Vector3d& bow = Vector3d::Zero());

/// Corners with that noise and no images. `pose(instant, camera)` is the board's in the body frame.
[[nodiscard]] Capture cornersOnly(const Target& target, const std::vector<Camera>& cameras,
                                  std::size_t instants,
                                  const std::function<Pose(std::size_t, std::size_t)>& pose,
                                  double noise_px, std::uint64_t seed = 1,
                                  const Vector3d& bow = Vector3d::Zero());

/// The message of the finding of that kind; empty if there is none.
[[nodiscard]] std::string findingOf(const Findings& findings, const std::string& kind);

}  // namespace boresight::test
