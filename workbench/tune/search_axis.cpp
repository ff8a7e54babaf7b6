#include "workbench/tune/search_axis.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "core/text/strings.h"

namespace boresight {

double SearchAxis::valueAt(double share) const {
  if (values.empty())
    return std::clamp(param->valueAt(std::lerp(param->shareOf(low), param->shareOf(high), share)),
                      low, high);
  return values[std::min(static_cast<std::size_t>(share * static_cast<double>(values.size())),
                         values.size() - 1)];
}

double SearchAxis::shareOf(double value) const {
  if (values.empty()) {
    return (param->shareOf(std::clamp(value, low, high)) - param->shareOf(low)) /
           (param->shareOf(high) - param->shareOf(low));
  }
  const auto nearest = std::ranges::min_element(
      values, {}, [value](double other) { return std::abs(other - value); });
  return (static_cast<double>(nearest - values.begin()) + 0.5) / static_cast<double>(values.size());
}

bool isSearchable(const ParamDeclaration& param) {
  return param.group() != "flat_field" && param.group() != "loop";
}

std::vector<SearchAxis> usualAxes() {
  return {{&findParam("threshold.budget"), 40, 600},
          {&findParam("frontend.fast_threshold"), 8, 60},
          {&findParam("imu.gyro_noise_scale"), 0.5, 30},
          {&findParam("imu.accel_noise_scale"), 0.5, 50},
          {&findParam("smoother.keyframes"), 4, 16},
          {&findParam("smoother.pixel_noise_px"), 0.1, 3}};
}

SearchAxis parseAxis(const std::string& text) {
  const Place place{"--vary"};
  const std::size_t equals = text.find('=');
  const ParamDeclaration& param = findParam(std::string(trimmed(text.substr(0, equals))), place);
  if (!isSearchable(param))
    throw Error(place, param.key + " does not change the live path", "Leave it out");
  SearchAxis axis{&param, param.min, param.max};
  if (equals == std::string::npos) {
    for (const SearchAxis& usual : usualAxes()) {
      if (usual.param == &param) return usual;
    }
  } else if (const std::size_t colon = text.find(':', equals); colon != std::string::npos) {
    axis.low = param.parse(text.substr(equals + 1, colon - equals - 1), place);
    axis.high = param.parse(text.substr(colon + 1), place);
    if (axis.low >= axis.high)
      throw Error(place, excerpt(text) + " is no range", "Write KEY=LOW:HIGH");
  } else {
    // Catch a range written as LOW-HIGH: a dash after a digit cannot be a minus sign.
    const auto dashed = [](unsigned char before, char letter) {
      return std::isdigit(before) != 0 && letter == '-';
    };
    if (std::ranges::adjacent_find(text, dashed) != text.end())
      throw Error(place, excerpt(text) + " is no range", "Write KEY=LOW:HIGH");
    std::istringstream list(text.substr(equals + 1) + ',');
    for (std::string word; std::getline(list, word, ',');)
      axis.values.push_back(param.parse(word, place));
    std::ranges::sort(axis.values);
  }
  if (axis.values.empty() &&
      (param.type == ParamType::kSwitch || param.type == ParamType::kChoice)) {
    for (int value = static_cast<int>(axis.low); value <= axis.high; ++value)
      axis.values.push_back(value);
  }
  return axis;
}

}  // namespace boresight
