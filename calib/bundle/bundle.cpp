#include "calib/bundle/bundle.h"

#include <ceres/manifold.h>
#include <ceres/normal_prior.h>
#include <ceres/ordered_groups.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include "calib/bundle/bundle_terms.h"
#include "calib/solver/solve.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

void addPrior(ceres::Problem& problem, const LinearTerm& prior, double* block) {
  problem.AddResidualBlock(new ceres::NormalPrior(prior.weight, prior.centre), nullptr, block);
}

void boundLens(ceres::Problem& problem, LensModel model, double* block) {
  const std::vector<std::string> names = lensParameterNames(model);
  for (int i = 4; i < std::ssize(names); ++i) {
    const auto [min, max] = lensParameterRange(model, names[i]);
    if (max > 1e3) continue;
    problem.SetParameterLowerBound(block, i, min);
    problem.SetParameterUpperBound(block, i, max);
  }
}

/// Holds constant the parameters that have reached a bound, since Ceres clips its steps there and
/// then converges very slowly. Returns whether there were any.
bool holdAtBounds(ceres::Problem& problem, std::span<double> block) {
  if (!problem.HasParameterBlock(block.data())) return false;
  std::vector<int> held;
  for (int i = 0; i < std::ssize(block); ++i) {
    if (block[i] <= problem.GetParameterLowerBound(block.data(), i) + 1e-6 ||
        block[i] >= problem.GetParameterUpperBound(block.data(), i) - 1e-6)
      held.push_back(i);
  }
  if (!held.empty())
    problem.SetManifold(block.data(),
                        new ceres::SubsetManifold(static_cast<int>(block.size()), held));
  return !held.empty();
}

}  // namespace

std::vector<Vector2d> Bundle::errors(const Instant& instant, const BoardObservation& observation,
                                     std::span<const Corner> corners) const {
  const Pose camera_from_board = cameraFromBoard(instant, observation);
  std::vector<Vector2d> result;
  result.reserve(corners.size());
  for (const Corner& corner : corners) {
    const std::optional<Vector2d> pixel = cameras[observation.camera].lens.project(
        camera_from_board * placeOf(*board, corner.id, shape(observation.camera)));
    result.emplace_back(pixel.value_or(Vector2d::Constant(INFINITY)) - corner.pixel);
  }
  return result;
}

void Bundle::measureNoise() {
  // The median of a Rayleigh distribution, in deviations.
  const double usual = std::sqrt(2.0 * std::numbers::ln2);
  constexpr double kLeastNoisePx = 0.005;
  std::vector<std::vector<double>> lengths(cameras.size());
  for (const Instant& instant : instants) {
    for (const BoardObservation& observation : instant.observations) {
      // Correct for the six degrees of freedom (three corners) that the board's pose absorbs.
      const auto count = static_cast<double>(observation.corners.size());
      for (const Vector2d& error : errors(instant, observation, observation.corners))
        lengths[observation.camera].push_back(error.norm() *
                                              std::sqrt(count / std::max(count - 3.0, 1.0)));
    }
  }
  for (std::size_t i = 0; i < cameras.size(); ++i)
    cameras[i].noise_px = std::clamp(median(lengths[i]) / usual, kLeastNoisePx, 1e3);
}

bool adjust(Bundle& bundle, int most_iterations) {
  const BundleSteps steps(bundle);
  ceres::Problem problem;
  const auto ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  for (std::size_t i = 0; i < bundle.instants.size(); ++i) {
    const Instant& instant = bundle.instants[i];
    for (const BoardObservation& observation : instant.observations) {
      const std::array blocks = steps.blocksOf(i, observation);
      problem.AddResidualBlock(new ReprojectionCost(bundle, instant, observation), nullptr,
                               blocks.data(), blocks.size());
    }
    if (instant.exposures.size() > 1)
      addPrior(problem, exposureTiePrior(instant), steps.instants[i].data());
    ordering->AddElementToGroup(steps.instants[i].data(), 0);
  }
  for (std::size_t i = 0; i < bundle.cameras.size(); ++i) {
    double* lens = steps.lenses[i].data();
    if (!problem.HasParameterBlock(lens)) continue;
    addPrior(problem, lensPrior(bundle.cameras[i]), lens);
    boundLens(problem, bundle.cameras[i].lens.model, lens);
    addPrior(problem, growthPrior(), steps.growths[i].data());
    for (double* block : {lens, steps.mounts[i].data(), steps.growths[i].data()})
      ordering->AddElementToGroup(block, 1);
    if (bundle.cameras[i].anchor) problem.SetParameterBlockConstant(steps.mounts[i].data());
  }
  addPrior(problem, bowPrior(*bundle.board), steps.bow.data());
  ordering->AddElementToGroup(steps.bow.data(), 1);

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_SCHUR;
  options.linear_solver_ordering = ordering;
  options.max_num_iterations = most_iterations;
  options.initial_trust_region_radius = 1e7;
  options.max_num_line_search_step_size_iterations = 0;
  options.function_tolerance = 1e-6;
  std::string name = "Bundle adjustment";
  for (const BundleCamera& camera : bundle.cameras)
    name += ", " + camera.name + " as " + kLensModelNames[camera.lens.model];
  ceres::Solver::Summary summary = solveWithCeres(name, options, problem);
  if (std::ranges::count_if(
          steps.lenses, [&](std::span<double> lens) { return holdAtBounds(problem, lens); }) > 0)
    summary = solveWithCeres(name + ", held at its bounds", options, problem);
  if (!summary.IsSolutionUsable()) return false;
  steps.applyTo(bundle);
  return true;
}

}  // namespace boresight
