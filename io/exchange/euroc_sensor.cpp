#include "io/exchange/euroc_sensor.h"

#include <fmt/core.h>

#include "core/rig/rig_fields.h"
#include "core/text/strings.h"
#include "io/exchange/kalibr_lens.h"

namespace boresight {
namespace {

constexpr const char* kEurocCoefficients = "distortion_coefficients";

std::string formatSensor(const char* type, const Pose& body_from_sensor, double rate_hz) {
  const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> matrix = body_from_sensor.matrix();
  return fmt::format("sensor_type: {}\nT_BS:\n  cols: 4\n  rows: 4\n  data: {}\nrate_hz: {:g}\n",
                     type, yamlList({matrix.data(), 16}), rate_hz);
}

}  // namespace

Pose readEurocPose(const YamlValue& sensor) { return readTransform(sensor.at("T_BS")); }

Camera readEurocCamera(const YamlValue& sensor) {
  Camera camera;
  readResolution(sensor.at("resolution"), camera);
  camera.lens = readKalibrLens(sensor, kEurocCoefficients);
  camera.body_from_camera = readEurocPose(sensor);
  if (const auto modality = sensor.find("modality"))
    camera.modality = modality->choice(kModalityNames);
  if (const auto offset = sensor.find("time_offset_s")) importTimeOffset(*offset, camera);
  if (const auto readout = sensor.find("readout_s")) importReadout(*readout, 1.0, camera);
  return camera;
}

Imu readEurocImu(const YamlValue& sensor) {
  return {"", readRate(sensor.at("rate_hz")), readImuNoise(sensor)};
}

std::string formatEurocCamera(const Camera& camera, double rate_hz) {
  return formatSensor("camera", camera.body_from_camera, rate_hz) +
         fmt::format("resolution: [{}, {}]\n", camera.width, camera.height) +
         formatKalibrLens(camera.lens.value(), kEurocCoefficients, "radial-tangential", "") +
         fmt::format("modality: {}\ntime_offset_s: {}\n", kModalityNames[camera.modality],
                     formatReal(toSeconds(camera.time_offset))) +
         (camera.readout_s == 0.0 ? ""
                                  : fmt::format("readout_s: {}\n", formatReal(camera.readout_s)));
}

std::string formatEurocImu(const Imu& imu) {
  return formatSensor("imu", {}, imu.rate_hz) + formatImuNoise(imu.noise, "");
}

}  // namespace boresight
