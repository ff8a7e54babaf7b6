#include "core/baro/airflow.h"

namespace boresight {
namespace {

constexpr double kSeaLevelPa = 101325.0;
constexpr double kScaleHeightM = 288.15 / 0.0065;
constexpr double kPressureExponent = 5.25588;

}  // namespace

Airflow airflowOf(const Quaterniond& world_from_imu, const Vector3d& force,
                  const Vector3d& velocity, const Quaterniond& airframe_from_imu) {
  const Quaterniond airframe_from_world = airframe_from_imu * world_from_imu.conjugate();
  const Vector3d down = airframe_from_world * -Vector3d::UnitZ();
  const Vector3d speed = airframe_from_world * velocity;
  Eigen::Matrix<double, kAirflowSize, 1> airflow;
  airflow << std::atan2(down.y(), down.z()), std::asin(std::clamp(-down.x(), -1.0, 1.0)),
      airframe_from_imu * force, speed, speed.cwiseAbs2();
  return airflow.cast<float>();
}

std::optional<Quaterniond> guessAirframe(const Vector3d& mean_force) {
  if (!(std::abs(mean_force.z()) > mean_force.head<2>().norm())) return std::nullopt;
  return mean_force.z() < 0.0 ? Quaterniond::Identity() : Quaterniond(0.0, 1.0, 0.0, 0.0);
}

std::optional<double> pressureHeightM(double pressure_pa) {
  if (!(pressure_pa > 10e3 && pressure_pa < 120e3)) return std::nullopt;
  return kScaleHeightM * (1.0 - std::pow(pressure_pa / kSeaLevelPa, 1.0 / kPressureExponent));
}

double pressureAtHeightPa(double height_m) {
  return kSeaLevelPa * std::pow(1.0 - height_m / kScaleHeightM, kPressureExponent);
}

}  // namespace boresight
