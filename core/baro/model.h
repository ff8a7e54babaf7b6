#pragma once

#include "core/baro/network.h"
#include "core/base/names.h"

namespace boresight {

enum class BaroModelKind : std::uint8_t { kPolynomial, kMlp, kGru };
inline constexpr EnumNames<BaroModelKind, 3> kBaroModelNames{{"polynomial", "mlp", "gru"}};

/// How much too high a barometer reads, and the standard deviation of the remaining error.
struct BaroError {
  double mean_m = 0.0;
  double sigma_m = 0.0;
};

/// PX4's form: the true height is the barometer's plus sum(K v^2) / 2g.
struct PressurePolynomial {
  using Terms = Eigen::Matrix<double, 5, 1>;

  Terms coefficients = Terms::Zero();  ///< Flying forward, backward, right, left, and vertically.
  double top_speed_m_s = 0.0;          ///< The highest speed in the data that it was fitted to.
  /// The standard deviation is hypot(rest_sigma_m, speed_sigma * v^2 / 2g).
  double rest_sigma_m = 0.0;
  double speed_sigma = 0.0;

  /// What each coefficient adds to the error.
  [[nodiscard]] static Terms terms(const Airflow& airflow);
  [[nodiscard]] BaroError operator()(const Airflow& airflow) const;
};

/// A barometer's error in flight, learnt for one airframe.
class BaroModel {
 public:
  BaroModelKind kind = BaroModelKind::kPolynomial;
  bool simulated = false;
  bool recommended = true;  ///< Whether the calibration that trained it recommends it.
  /// Present even in a network model, for autopilots that accept only a polynomial.
  PressurePolynomial polynomial;

  NetworkShape shape;
  Eigen::VectorXf weights;
  /// The network sees (airflow - centre) / spread, and answers in `unit_m`.
  Airflow centre = Airflow::Zero();
  Airflow spread = Airflow::Ones();
  double unit_m = 1.0;
  /// The reported deviation is sigma_scale * hypot(the network's deviation, sigma_floor_m),
  /// calibrated on held-out flights. The floor covers the drift of the barometer and of GPS, which
  /// no input shows.
  double sigma_scale = 1.0;
  double sigma_floor_m = 0.0;

  /// Call it every kBaroStep. `memory` is empty at the start of a flight.
  [[nodiscard]] BaroError step(const Airflow& airflow, Eigen::MatrixXf& memory) const;
};

}  // namespace boresight
