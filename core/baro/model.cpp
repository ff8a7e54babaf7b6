#include "core/baro/model.h"

#include "core/base/statistics.h"

namespace boresight {

PressurePolynomial::Terms PressurePolynomial::terms(const Airflow& airflow) {
  const Vector3d v = airflow.segment<3>(kAirflowVelocity).cast<double>();
  const Terms speeds(std::max(v.x(), 0.0), std::min(v.x(), 0.0), std::max(v.y(), 0.0),
                     std::min(v.y(), 0.0), v.z());
  return speeds.cwiseAbs2() / (-2.0 * kGravity);
}

BaroError PressurePolynomial::operator()(const Airflow& airflow) const {
  const Terms parts = terms(airflow);
  return {coefficients.dot(parts), std::hypot(rest_sigma_m, speed_sigma * parts.sum())};
}

BaroError BaroModel::step(const Airflow& airflow, Eigen::MatrixXf& memory) const {
  BaroError error = polynomial(airflow);
  if (kind != BaroModelKind::kPolynomial) {
    const Eigen::Vector2d heads =
        runNetwork(shape, weights, (airflow - centre).cwiseQuotient(spread), memory).cast<double>();
    error = {unit_m * heads[0],
             sigma_scale * std::hypot(unit_m * std::exp(0.5 * std::clamp(heads[1], -20.0, 20.0)),
                                      sigma_floor_m)};
  }
  // The model was not trained beyond the top speed, so the excess dynamic pressure widens the
  // deviation.
  const double unknown_m =
      (airflow.tail<3>().sum() - square(1.1 * polynomial.top_speed_m_s)) / (2.0 * kGravity);
  error.sigma_m += 0.5 * std::max(unknown_m, 0.0);
  return error;
}

}  // namespace boresight
