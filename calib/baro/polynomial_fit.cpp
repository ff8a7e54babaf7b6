#include <Eigen/Cholesky>

#include "calib/baro/baro_training.h"
#include "core/base/statistics.h"

namespace boresight {

BaroModel fitPolynomial(const BaroData& data) {
  using Terms = PressurePolynomial::Terms;
  std::vector<std::pair<Terms, double>> rows;
  BaroModel model;
  PressurePolynomial& polynomial = model.polynomial;
  for (const BaroFlight& flight : data.training) {
    for (Eigen::Index i = 0; i < flight.steps(); ++i) {
      if (std::isnan(flight.error_m[i])) continue;
      rows.emplace_back(PressurePolynomial::terms(flight.airflow.col(i)), flight.error_m[i]);
      polynomial.top_speed_m_s = std::max<double>(
          polynomial.top_speed_m_s, flight.airflow.col(i).segment<3>(kAirflowVelocity).norm());
    }
  }
  // Ridge regularisation, as strong as a few seconds of flight at 6 m/s. It keeps the coefficient
  // of a direction that was never flown at zero.
  constexpr double kRidge = 100.0;
  Eigen::Matrix<double, 5, 5> normal = kRidge * Eigen::Matrix<double, 5, 5>::Identity();
  Terms pull = Terms::Zero();
  for (const auto& [terms, error_m] : rows) {
    normal += terms * terms.transpose();
    pull += terms * error_m;
  }
  polynomial.coefficients = normal.ldlt().solve(pull);

  // Fit the constant and the speed-dependent part of the variance by expectation maximisation.
  Vector2d variances(1.0, 0.01);
  for (int iteration = 0; iteration < 50; ++iteration) {
    Vector2d found = Vector2d::Constant(1e-9);
    Vector2d expected = found;
    for (const auto& [terms, error_m] : rows) {
      const Vector2d shape(1.0, square(terms.sum()));
      const double variance = variances.dot(shape);
      found += shape * square((error_m - polynomial.coefficients.dot(terms)) / variance);
      expected += shape / variance;
    }
    variances =
        variances.cwiseProduct(found.cwiseQuotient(expected)).cwiseMax(Vector2d(0.01, 1e-8));
  }
  polynomial.rest_sigma_m = std::sqrt(variances[0]);
  polynomial.speed_sigma = std::sqrt(variances[1]);
  const double scale = BaroScore(&model, data.validation).needed_scale;
  polynomial.rest_sigma_m *= scale;
  polynomial.speed_sigma *= scale;
  return model;
}

}  // namespace boresight
