#include "workbench/batch/flight_json.h"

#include "calib/result/summary.h"

namespace boresight {
namespace {

Json listsWith(const Eigen::VectorXd& value, const Eigen::VectorXd& deviation) {
  return withDeviation(listOf(value), listOf(deviation));
}

Json jsonOf(const JudgedValue& judged) {
  return {{"change", judged.change},
          {"deviation", judged.deviation},
          {"observed", judged.observed},
          {"significant", judged.significant}};
}

Json jsonOf(const FlightCamera& one) {
  const Camera& camera = one.camera;
  const Eigen::VectorXd& deviations = one.judged.deviations;
  const Lens& lens = camera.lens.value();
  Json entry{
      {"name", camera.name},
      {"model", kLensModelNames[lens.model()]},
      {"views", one.views},
      {"corners", one.errors.count},
      {"rms_px", one.errors.rmsPx()},
      {"model_error_px", one.model_error_px},
      {"position_m",
       listsWith(camera.body_from_camera.translation, deviations.segment<3>(kMountShift))},
      {"rotation_rad",
       listsWith(logRotation(camera.body_from_camera.rotation), deviations.segment<3>(kMountTurn))},
      {"time_offset_s", withDeviation(toSeconds(camera.time_offset), deviations[kTimeOffsetPart])},
      {"clock_drift", withDeviation(one.drift, deviations[kTimeDriftPart])},
      {"readout_s", withDeviation(camera.readout_s, deviations[kReadoutPart])}};
  const std::vector<std::string> names = lensParameterNames(lens.model());
  for (std::size_t i = 0; i < names.size(); ++i)
    entry["parameters"][names[i]] =
        withDeviation(lens.parameters()[i], deviations[kLensPart + static_cast<int>(i)]);
  for (const CameraValue value : kCameraValues)
    entry["changes"][kCameraValueNames[value]] = jsonOf(one.judged.values[value]);
  entry["changes"]["distortion"] = jsonOf(one.judged.distortion);
  return entry;
}

Json jsonOf(const HeldOutCheck::Fit& fit) { return {{"rms_px", fit.rms_px}, {"cost", fit.cost}}; }

}  // namespace

std::string flightCalibrationJson(const FlightCalibration& calibration) {
  Json summary = beginSummary(calibration.logs.front()->index(), calibration.findings);
  summary["cameras"] = summary["pairs"] = summary["flights"] = Json::array();
  if (!calibration.solved) return formatJson(summary);
  for (const FlightCamera& one : calibration.cameras) summary["cameras"].push_back(jsonOf(one));
  for (const JudgedPair& pair : calibration.pairs)
    summary["pairs"].push_back(
        {{"cameras", Json::array({calibration.cameras[pair.first].camera.name,
                                  calibration.cameras[pair.second].camera.name})},
         {"baseline_m", withDeviation(pair.length_m, pair.baseline.deviation)},
         {"changes", {{"baseline", jsonOf(pair.baseline)}, {"rotation", jsonOf(pair.rotation)}}}});
  for (const FlightPath& path : calibration.paths)
    summary["flights"].push_back({{"log", path.name},
                                  {"frames", path.frames},
                                  {"poses", path.poses.size()},
                                  {"restarts", path.restarts},
                                  {"revisits", path.revisits},
                                  {"path_deviation_m", path.deviation_m}});
  const ImuNoise& noise = calibration.noise;
  summary.update(
      {{"gyroscope_matrix", listsWith(calibration.gyro_matrix.transpose().reshaped(),
                                      calibration.gyro_deviations.transpose().reshaped())},
       {"accelerometer_matrix", listsWith(calibration.accel_matrix.transpose().reshaped(),
                                          calibration.accel_deviations.transpose().reshaped())},
       {"matrices_taken", calibration.matrices_taken},
       {"gyroscope_noise", withDeviation(noise.gyro, noise.gyro * calibration.noise_shares[0])},
       {"accelerometer_noise",
        withDeviation(noise.accel, noise.accel * calibration.noise_shares[1])},
       {"accelerometer_excess", calibration.accel_excess},
       {"camera_shake_rad", calibration.shake_rad},
       {"held_out", Json()}});
  if (const std::optional<HeldOutCheck>& check = calibration.held_out)
    summary["held_out"] = {{"length_s", check->length_s},
                           {"from_rest", jsonOf(check->from_rest)},
                           {"from_itself", jsonOf(check->from_itself)},
                           {"result", jsonOf(check->from_all)},
                           {"present_rig", jsonOf(check->stated)}};
  return formatJson(summary);
}

}  // namespace boresight
