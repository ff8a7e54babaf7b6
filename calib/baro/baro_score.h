#pragma once

#include <span>

#include "calib/baro/baro_flight.h"
#include "core/baro/model.h"

namespace boresight {

/// What a model leaves of the error over some flights, one after the other.
struct BaroScore {
  /// Without a model, the error itself.
  BaroScore(const BaroModel* model, std::span<const BaroFlight> flights);

  std::vector<double> residuals_m;  ///< For every step; NaN where the error is not known.
  std::vector<double> sigmas_m;
  double rmse_m = 0.0;
  double mean_sigma_m = 0.0;
  double within_three_sigma = 0.0;  ///< A share.
  /// By which the deviations must grow for the band to hold as a normal one would.
  double needed_scale = 1.0;
};

}  // namespace boresight
