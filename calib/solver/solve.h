#pragma once

#include <string_view>

#include <ceres/problem.h>
#include <ceres/solver.h>

namespace boresight {

/// Runs Ceres, and sends its brief report (under `name`) and its log messages to the diagnostics. A
/// start that cannot be evaluated is for the caller to handle, and should not alarm the user.
ceres::Solver::Summary solveWithCeres(std::string_view name, ceres::Solver::Options options,
                                      ceres::Problem& problem);

}  // namespace boresight
