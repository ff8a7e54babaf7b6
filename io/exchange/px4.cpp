#include "io/exchange/px4.h"

#include <fmt/format.h>

#include "core/baro/model.h"
#include "core/base/error.h"

namespace boresight {

void warnOfModel(const BaroModel& model, Export& result) {
  if (model.simulated)
    result.warnings.emplace_back(
        "The barometer model was trained on simulated flights; do not fly it.");
  if (!model.recommended)
    result.warnings.emplace_back(
        "The calibration did not recommend this barometer model; read its report.");
}

Export preparePx4(const Params& params) {
  if (!params.baro_model) {
    throw Error({}, "PX4's coefficients come from a barometer model, and there is none",
                "Train one with 'calibrate baro' or on the Calibrate page, then give it as "
                "--baro-model or open it");
  }
  const BaroModel& model = *params.baro_model;
  Export result{
      {{"barometer.params",
        "# Static pressure position error\n#\n# Vehicle-Id Component-Id Name Value Type\n"}}};
  const auto add = [&](const std::string& name, double value) {
    constexpr int kReal32 = 9;  // MAV_PARAM_TYPE_REAL32
    result.files[0].text += fmt::format("1\t1\t{}\t{:.4f}\t{}\n", name, value, kReal32);
  };
  add("EKF2_ASPD_MAX", std::clamp(std::ceil(model.polynomial.top_speed_m_s), 5.0, 50.0));
  constexpr std::array kAxes{"XP", "XN", "YP", "YN", "Z"};
  constexpr double kLargest = 0.5;
  for (int i = 0; i < model.polynomial.coefficients.size(); ++i) {
    const std::string name = std::string("EKF2_PCOEF_") + kAxes.at(i);
    const double value = model.polynomial.coefficients[i];
    add(name, std::clamp(value, -kLargest, kLargest));
    if (std::abs(value) > kLargest)
      result.warnings.push_back(fmt::format(
          "{} was fitted as {:.2f}, beyond PX4's range, and is cut to it.", name, value));
  }
  if (model.kind != BaroModelKind::kPolynomial)
    result.warnings.emplace_back(
        "PX4 cannot run a network: these are the polynomial's values, fitted to the same flights.");
  warnOfModel(model, result);
  result.warnings.emplace_back(
      "PX4 applies them only while it estimates the wind, which on a multirotor needs drag fusion "
      "(EKF2_DRAG_CTRL).");
  return result;
}

}  // namespace boresight
