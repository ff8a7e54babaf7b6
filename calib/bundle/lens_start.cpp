#include "calib/bundle/lens_start.h"

#include "core/base/statistics.h"

namespace boresight {
namespace {

double errorUnder(const Board& board, const LensGuess& lens, const std::vector<Corner>& corners) {
  const std::vector<double>& p = lens.parameters;
  std::vector<Vector3d> bearings;
  for (const Corner& corner : corners) {
    const Vector2d plane = (corner.pixel - Vector2d(p[2], p[3])) / p[0];
    if ((2.0 * p[4] - 1.0) * plane.squaredNorm() > 1.0) return INFINITY;
    bearings.push_back(unifiedBearing(plane, p[4]));
  }
  return refineBoardPose(board, BoardShape::Zero(), lens, corners,
                         roughBoardPose(board, corners, bearings))
      .error_px;
}

}  // namespace

std::vector<Corner> spreadCorners(const std::vector<Corner>& corners, std::size_t most) {
  if (corners.size() <= most) return corners;
  // A golden-ratio sequence does not alias with any row length of the board.
  const double share = static_cast<double>(most) / static_cast<double>(corners.size());
  std::vector<Corner> few;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (std::fmod(std::numbers::phi * static_cast<double>(i), 1.0) < share)
      few.push_back(corners[i]);
  }
  return few;
}

LensGuess startLens(const Board& board, const Vector2d& size,
                    std::span<const BoardObservation> observations) {
  constexpr std::size_t kViews = 12;
  constexpr int kFocalSteps = 15;
  std::vector<std::vector<Corner>> views;
  const std::size_t count = std::min(kViews, observations.size());
  views.reserve(count);
  for (std::size_t i = 0; i < count; ++i)
    views.push_back(spreadCorners(observations[i * observations.size() / count].corners, 20));
  LensGuess best;
  double least = INFINITY;
  for (const double alpha : {0.05, 0.55}) {
    for (int step = 0; step < kFocalSteps; ++step) {
      // From a seventh of the image's width to ten times it.
      const double focal = size.maxCoeff() * 0.15 * std::pow(1.35, step);
      const LensGuess lens{
          LensModel::kEucm,
          {focal, focal, 0.5 * (size.x() - 1.0), 0.5 * (size.y() - 1.0), alpha, 1.0}};
      // Summing logarithms keeps a single bad view from dominating the score.
      double score = 0.0;
      for (const std::vector<Corner>& corners : views)
        score += std::log(0.1 + std::min(errorUnder(board, lens, corners), 100.0));
      if (score < least) std::tie(best, least) = std::pair(lens, score);
    }
  }
  return best;
}

// Near the axis the unified lens has radius t (1 - alpha beta t^2 / 2), with t = tan(angle).
LensGuess convertLens(const LensGuess& unified, LensModel model) {
  const double radial = std::min(unified.parameters[4] * unified.parameters[5], 0.85);
  LensGuess lens{model, unified.parameters};
  std::vector<double>& p = lens.parameters;
  p.resize(4);
  p.resize(lensParameterNames(model).size());
  const auto zoom = [&](double factor) {
    p[0] *= factor;
    p[1] *= factor;
  };
  switch (model) {
    case LensModel::kEucm:
      return unified;
    case LensModel::kKb4:
      p[4] = 1.0 / 3.0 - 0.5 * radial;
      break;
    case LensModel::kDs:
      // xi = 0 is a saddle of the cost, and real lenses mostly lie below it.
      p[4] = -0.2;
      p[5] = std::min(0.64 * radial + 0.16, 0.7);
      zoom(1.0 + p[4]);
      break;
    case LensModel::kOmni:
      p[4] = radial / (1.0 - radial);
      zoom(1.0 + p[4]);
      break;
    case LensModel::kFov:
      p[4] = 2.0 * std::atan(std::sqrt(0.375 * radial + 1e-3));
      zoom(0.5 * p[4] / std::tan(0.5 * p[4]));
      break;
    case LensModel::kRadtan8:
      p[9] = 0.5 * radial;
      break;
    case LensModel::kRadtan:
      p[4] = -0.5 * radial;
      p[5] = 0.25 * radial * radial;
      break;
  }
  return lens;
}

}  // namespace boresight
