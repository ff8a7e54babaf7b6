#pragma once

#include "core/rig/rig.h"
#include "io/report/finding.h"

// Lenses as a camera matrix and OpenCV's list of coefficients.
namespace boresight {

/// From k1 k2 p1 p2, and as many as there are of k3 k4 k5 k6 s1 s2 s3 s4 tauX tauY. No model here
/// has the last six; with any of them the lens is refitted over the camera's image, with a notice.
[[nodiscard]] Lens pinholeLens(const Matrix3d& matrix, std::vector<double> distortion,
                               Camera camera, const Place& place, Findings& notices);

/// From k1 to k4, which only zeros may follow.
[[nodiscard]] Lens fisheyeLens(const Matrix3d& matrix, std::vector<double> distortion,
                               const Place& place);

[[nodiscard]] Matrix3d cameraMatrix(double fx, double fy, double cx, double cy);
[[nodiscard]] Matrix3d cameraMatrixOf(const Lens& lens);

}  // namespace boresight
