#pragma once

#include "core/baro/network.h"
#include "core/base/names.h"

namespace boresight {

enum class BaroModelKind : std::uint8_t { kPolynomial, kMlp, kGru };
inline constexpr EnumNames<BaroModelKind, 3> kBaroModelNames{{"polynomial", "mlp", "gru"}};

/// By how much a barometer reads too high, and the deviation of what then remains.
struct BaroError {
  double mean_m = 0.0;
  double sigma_m = 0.0;
};

/// PX4's form: the true height is the barometer's plus sum(K v^2) / 2g.
struct PressurePolynomial {
  using Terms = Eigen::Matrix<double, 5, 1>;

  Terms coefficients = Terms::Zero();  ///< Flying forward, backward, right, left, and vertically.
  double top_speed_m_s = 0.0;          ///< The fastest that it was fitted to.
  /// The deviation is the hypotenuse of the first, and of the second times v^2 / 2g.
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
  bool recommended = true;  ///< By the calibration that trained it.
  /// Also beside a network, for autopilots that can take nothing else.
  PressurePolynomial polynomial;

  NetworkShape shape;
  Eigen::VectorXf weights;
  /// The network sees (airflow - centre) / spread, and answers in `unit_m`.
  Airflow centre = Airflow::Zero();
  Airflow spread = Airflow::Ones();
  double unit_m = 1.0;
  /// Its deviation is scale * hypot(its own, floor), which made its band hold on flights that it
  /// was not trained on. The floor is for the drift of the barometer and of GPS, which no input
  /// shows.
  double sigma_scale = 1.0;
  double sigma_floor_m = 0.0;

  /// Call it every kBaroStep. `memory` is empty at the start of a flight.
  [[nodiscard]] BaroError step(const Airflow& airflow, Eigen::MatrixXf& memory) const;
};

}  // namespace boresight
