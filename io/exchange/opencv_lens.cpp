#include "io/exchange/opencv_lens.h"

#include <fmt/core.h>
#include <opencv2/calib3d.hpp>

#include "io/exchange/lens_refit.h"

namespace boresight {
namespace {

bool allZero(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return value == 0.0; });
}

Lens lensWithMatrix(LensModel model, const Matrix3d& matrix, std::span<const double> distortion,
                    const Place& place) {
  // A skew of 0.001 moves no pixel by more than about that.
  if (!matrix.isUpperTriangular(1e-9) || !(std::abs(matrix(0, 1)) < 1e-3) || matrix(2, 2) != 1.0) {
    throw Error(place, "the camera matrix is not of the form [fx 0 cx; 0 fy cy; 0 0 1]",
                "Write it row by row, from a calibration without skew");
  }
  std::vector<double> parameters{matrix(0, 0), matrix(1, 1), matrix(0, 2), matrix(1, 2)};
  parameters.insert(parameters.end(), distortion.begin(), distortion.end());
  return {model, parameters, place};
}

/// The camera's rays, at the pixels that all of OpenCV's coefficients give them.
std::vector<SeenRay> raysByOpenCv(const Camera& camera, int cells,
                                  const std::vector<double>& distortion) {
  std::vector<SeenRay> rays = raysOf(camera, cells, 85.0 * kDegree);
  if (rays.empty()) return rays;
  std::vector<cv::Point3d> points;
  points.reserve(rays.size());
  for (const SeenRay& ray : rays)
    points.emplace_back(ray.bearing.x(), ray.bearing.y(), ray.bearing.z());
  const std::vector<double>& p = camera.lens.value().parameters();
  std::vector<cv::Point2d> pixels;
  cv::projectPoints(points, cv::Vec3d(), cv::Vec3d(),
                    cv::Matx33d(p[0], 0, p[2], 0, p[1], p[3], 0, 0, 1), distortion, pixels);
  for (std::size_t i = 0; i < rays.size(); ++i) rays[i].pixel = {pixels[i].x, pixels[i].y};
  return rays;
}

}  // namespace

Lens pinholeLens(const Matrix3d& matrix, std::vector<double> distortion, Camera camera,
                 const Place& place, Findings& notices) {
  constexpr std::array<std::size_t, 6> kCounts{0, 4, 5, 8, 12, 14};
  if (std::ranges::count(kCounts, distortion.size()) == 0)
    throw Error(place, fmt::format("there are {} distortion coefficients", distortion.size()),
                "Give 4, 5, 8, 12 or 14, with decimal points");
  distortion.resize(kCounts.back(), 0.0);
  const std::span<const double> all = distortion;
  if (allZero(all.subspan(4)))
    return lensWithMatrix(LensModel::kRadtan, matrix, all.first(4), place);
  camera.lens = lensWithMatrix(LensModel::kRadtan8, matrix, all.first(8), place);
  if (allZero(all.subspan(8))) return *camera.lens;
  const std::optional<Lens> lens = fitLensTo(raysByOpenCv(camera, 24, distortion),
                                             {LensModel::kRadtan8}, {all.begin(), all.begin() + 8});
  if (!lens)
    throw Error(place, "no lens fits its thin-prism and tilt coefficients",
                "Calibrate the camera again without them");
  notices.push_back(inputWarning(
      "lens_refit", place,
      fmt::format("{} has thin-prism or tilt coefficients, and is refitted as radtan8 without "
                  "them; the worst error is {:.3f} px",
                  camera.name, worstErrorPx(*lens, raysByOpenCv(camera, 100, distortion)))));
  return *lens;
}

Lens fisheyeLens(const Matrix3d& matrix, std::vector<double> distortion, const Place& place) {
  if (distortion.size() < 4 || !allZero(std::span(distortion).subspan(4)))
    throw Error(place, fmt::format("a fisheye lens has {} coefficients", distortion.size()),
                "Give k1, k2, k3 and k4");
  distortion.resize(4);
  return lensWithMatrix(LensModel::kKb4, matrix, distortion, place);
}

Matrix3d cameraMatrix(double fx, double fy, double cx, double cy) {
  return (Matrix3d() << fx, 0.0, cx, 0.0, fy, cy, 0.0, 0.0, 1.0).finished();
}

Matrix3d cameraMatrixOf(const Lens& lens) {
  const std::vector<double>& p = lens.parameters();
  return cameraMatrix(p[0], p[1], p[2], p[3]);
}

}  // namespace boresight
