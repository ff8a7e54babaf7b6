#pragma once

#include <ceres/solver.h>
#include <glog/logging.h>

namespace boresight {

/// A start that cannot be evaluated is an answer for a calibration, not a matter for Ceres' log.
[[nodiscard]] inline ceres::Solver::Options quietSolverOptions() {
  [[maybe_unused]] static const bool kQuiet = (FLAGS_minloglevel = google::GLOG_FATAL, true);
  ceres::Solver::Options options;
  options.logging_type = ceres::SILENT;
  return options;
}

}  // namespace boresight
