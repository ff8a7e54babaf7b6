#pragma once

#include <span>

#include "calib/baro/baro_flight.h"
#include "core/baro/model.h"

namespace boresight {

/// The residual error of a model over some flights, which are concatenated.
struct BaroScore {
  /// With a null model, scores the uncorrected error.
  BaroScore(const BaroModel* model, std::span<const BaroFlight> flights);

  std::vector<double> residuals_m;  ///< For every step; NaN where the error is not known.
  std::vector<double> sigmas_m;
  double rmse_m = 0.0;
  double mean_sigma_m = 0.0;
  double within_three_sigma = 0.0;  ///< A fraction of the steps.
  /// The factor on the predicted deviations that gives their band a normal distribution's coverage.
  double needed_scale = 1.0;
};

}  // namespace boresight
