#include "io/exchange/imu_utils.h"

#include "core/rig/rig_fields.h"

namespace boresight {

bool isImuUtils(const YamlValue& root) { return root.find("Gyr") || root.find("Acc"); }

Rig readImuUtils(const YamlValue& root, Findings& notices) {
  constexpr double kAssumedRateHz = 200.0;
  const auto mean = [&](const char* sensor, const char* key) {
    return root.at(sensor).at("avg-axis").at(key).number(kLeastNoise, kMostNoise);
  };
  Rig rig;
  rig.states_imu_rate = false;
  rig.imu = {"",
             kAssumedRateHz,
             {.gyro = mean("Gyr", "gyr_n"),
              .accel = mean("Acc", "acc_n"),
              .gyro_walk = mean("Gyr", "gyr_w"),
              .accel_walk = mean("Acc", "acc_w")}};
  notices.push_back(inputWarning(
      "noise_units", root.place(),
      "gyr_n and acc_n are read as densities. Since May 2018 imu_utils multiplies them by the root "
      "of the rate, which the file does not show; if yours is that recent, divide them by 14.1 for "
      "200 Hz. gyr_w and acc_w are bias instabilities, and stand in for the random walks. "
      "'calibrate noise' measures all four from the same recording"));
  notices.push_back(
      inputNote("assumed_rate", root.place(),
                "the values of the single axes are left out. The file has no rate, so that comes "
                "from the log or an earlier file, and is otherwise 200 Hz"));
  return rig;
}

}  // namespace boresight
