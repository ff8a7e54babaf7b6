#include "core/rig/rig_fields.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/text/strings.h"

namespace boresight {
void readResolution(const YamlValue& value, Camera& camera) {
  const std::vector<YamlValue> sides = value.items();
  if (sides.size() != 2)
    value.fail(value.key() + " must have two numbers", "Write [width, height]");
  camera.width = sides[0].integer(16, kLargestImageSide);
  camera.height = sides[1].integer(16, kLargestImageSide);
}

Nanoseconds readTimeOffset(const YamlValue& value) { return fromSeconds(value.number(-1e5, 1e5)); }

double readRate(const YamlValue& value) { return value.number(kSlowestRateHz, kFastestRateHz); }

Pose readTransform(const YamlValue& value) {
  const YamlValue list = value.isMap() ? value.at("data") : value;
  std::vector<double> numbers;
  if (const std::vector<YamlValue> rows = list.items(); rows.size() == 4) {
    for (const YamlValue& row : rows)
      std::ranges::copy(row.numbers(4), std::back_inserter(numbers));
  } else {
    numbers = list.numbers(16);
  }
  const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> matrix(numbers.data());
  const std::optional<Pose> pose = poseFromMatrix(matrix.topRows<3>());
  if (!pose || !matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-6)) {
    value.fail(
        value.key() + " is not a rigid transform",
        "Check that it is written row by row, ends in 0 0 0 1, and holds a right-handed rotation");
  }
  return *pose;
}

ImuNoise readImuNoise(const YamlValue& map) {
  ImuNoise noise;
  for (const NoiseField& field : kNoiseFields)
    noise.*field.member = map.at(field.key).number(kLeastNoise, kMostNoise);
  return noise;
}

std::vector<std::string> imuNoiseKeys() {
  std::vector<std::string> keys;
  std::ranges::transform(kNoiseFields, std::back_inserter(keys), &NoiseField::key);
  return keys;
}

std::string formatImuNoise(const ImuNoise& noise, const std::string& indent) {
  std::string text;
  for (const NoiseField& field : kNoiseFields) {
    text += fmt::format("{}{}: {}  # {}\n", indent, field.key, formatReal(noise.*field.member),
                        field.unit);
  }
  return text;
}

}  // namespace boresight
