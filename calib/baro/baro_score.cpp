#include "calib/baro/baro_score.h"

#include "core/base/statistics.h"

namespace boresight {

BaroScore::BaroScore(const BaroModel* model, std::span<const BaroFlight> flights) {
  std::vector<double> sigmas_off;
  double squared_sigmas_off = 0.0;
  for (const BaroFlight& flight : flights) {
    Eigen::MatrixXf memory;
    for (Eigen::Index i = 0; i < flight.steps(); ++i) {
      const BaroError expected =
          model != nullptr ? model->step(flight.airflow.col(i), memory) : BaroError{0.0, 1.0};
      const double residual_m = residuals_m.emplace_back(flight.error_m[i] - expected.mean_m);
      sigmas_m.push_back(expected.sigma_m);
      if (std::isnan(flight.error_m[i])) continue;
      rmse_m += square(residual_m);
      mean_sigma_m += expected.sigma_m;
      squared_sigmas_off +=
          square(sigmas_off.emplace_back(std::abs(residual_m) / expected.sigma_m));
      within_three_sigma += sigmas_off.back() <= 3.0 ? 1.0 : 0.0;
    }
  }
  const auto count = static_cast<double>(std::max<std::size_t>(sigmas_off.size(), 1));
  rmse_m = std::sqrt(rmse_m / count);
  mean_sigma_m /= count;
  within_three_sigma /= count;
  if (!sigmas_off.empty())
    needed_scale = std::clamp(
        std::max(std::sqrt(squared_sigmas_off / count), quantile(sigmas_off, 0.9973) / 3.0), 0.1,
        100.0);
}

}  // namespace boresight
