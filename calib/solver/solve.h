#pragma once

#include <string_view>

#include <ceres/problem.h>
#include <ceres/solver.h>

namespace boresight {

/// Runs Ceres. Its one-line report, under that name, and all of its own messages become
/// diagnostics: a start that cannot be evaluated is an answer for the caller, not news for the
/// user.
ceres::Solver::Summary solveWithCeres(std::string_view name, ceres::Solver::Options options,
                                      ceres::Problem& problem);

}  // namespace boresight
