#include "calib/inertial/imu_presentation.h"
#include "calib/result/summary.h"

namespace boresight {
namespace {

Json vectorWith(const Eigen::VectorXd& value, const Eigen::VectorXd& deviation) {
  return withDeviation(listOf(value), listOf(deviation));
}

Json describePlaced(const PlacedCamera& one, bool solved) {
  const Camera& camera = one.camera;
  Json entry{{"name", camera.name},
             {"views", one.views},
             {"corners", one.corners},
             {"rms_px", solved ? Json(one.rms_px) : Json()}};
  if (!solved) return entry;
  entry.update(
      {{"rms_px_without_imu", one.own_rms_px},
       {"rejected_views", one.rejected},
       {"frozen_images", one.frozen},
       {"lag_s", one.lag_s},
       {"position_m",
        vectorWith(camera.body_from_camera.translation, one.deviations.pose.tail<3>())},
       {"rotation_rad",
        vectorWith(logRotation(camera.body_from_camera.rotation), one.deviations.pose.head<3>())},
       {"time_offset_s", withDeviation(toSeconds(camera.time_offset), one.deviations.offset_s)},
       {"turn_rad_s", listOf(one.excitation.independentRates())},
       {"acceleration_m_s2", listOf(one.excitation.push)}});
  const Lens& lens = camera.lens.value();
  const std::vector<std::string> names = lensParameterNames(lens.model());
  for (Eigen::Index i = 0; i < one.deviations.lens.size(); ++i)
    entry["parameters"][names[i]] = withDeviation(lens.parameters()[i], one.deviations.lens[i]);
  return entry;
}

}  // namespace

std::string imuSummary(const ImuCalibration& calibration) {
  Json summary = beginSummary(calibration.log->index(), calibration.findings);
  for (const PlacedCamera& one : calibration.cameras)
    summary["cameras"].push_back(describePlaced(one, calibration.solved));
  if (!calibration.solved) return formatJson(summary);
  const ImuCorrection& correction = calibration.imu.correction.value();
  const ChainDeviations& deviations = calibration.deviations;
  summary.update(
      {{"gyroscope_bias_rad_s", vectorWith(correction.bias.gyro, deviations.bias.gyro)},
       {"accelerometer_bias_m_s2", vectorWith(correction.bias.accel, deviations.bias.accel)},
       {"gravity_m_s2",
        vectorWith(calibration.gravity, Vector3d::Constant(kGravity * deviations.gravity_rad))},
       {"board_scale", withDeviation(deviations.measured_scale, deviations.scale)},
       {"gyroscope_excess", calibration.gyro_excess},
       {"accelerometer_excess", calibration.accel_excess}});
  if (calibration.options.imu_intrinsics) {
    summary["gyroscope_matrix"] = vectorWith(correction.gyro_matrix.transpose().reshaped(),
                                             deviations.gyro_matrix.transpose().reshaped());
    summary["accelerometer_matrix"] = vectorWith(correction.accel_matrix.transpose().reshaped(),
                                                 deviations.accel_matrix.transpose().reshaped());
  }
  return formatJson(summary);
}

}  // namespace boresight
