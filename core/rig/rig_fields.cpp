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

double readReadout(const YamlValue& value, double per_unit) {
  const double readout_s = per_unit * value.number();
  if (std::abs(readout_s) > kLongestReadoutS) {
    value.fail(fmt::format("{} is {}, which makes {:g} s from the top row to the bottom one",
                           value.key(), value.number(), readout_s),
               fmt::format("Check its unit, and use {:g} to {:g}", -kLongestReadoutS / per_unit,
                           kLongestReadoutS / per_unit));
  }
  return readout_s;
}

void importTimeOffset(const YamlValue& value, Camera& camera) {
  camera.time_offset = readTimeOffset(value);
  camera.provenance[CameraValue::kTimeOffset] = {ValueSource::kImported};
}

void importReadout(const YamlValue& value, double per_unit, Camera& camera) {
  camera.readout_s = readReadout(value, per_unit);
  camera.provenance[CameraValue::kReadout] = {ValueSource::kImported};
}

double readRate(const YamlValue& value) { return value.number(kSlowestRateHz, kFastestRateHz); }

Pose readTransform(const YamlValue& value) {
  const bool top_only = value.isMap() && value.find("rows") && value.at("rows").number() == 3.0;
  Eigen::Matrix<double, 4, 4, Eigen::RowMajor> matrix = Eigen::Matrix4d::Identity();
  std::ranges::copy(value.matrix(top_only ? 3 : 4, 4), matrix.data());
  const std::optional<Pose> pose = poseFromMatrix(matrix.topRows<3>());
  if (!pose || !matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-6)) {
    value.fail(
        value.key() + " is not a rigid transform",
        "Check that it is written row by row, ends in 0 0 0 1, and holds a right-handed rotation");
  }
  return *pose;
}

Matrix3d readMatrix3(const YamlValue& value) {
  return Eigen::Matrix<double, 3, 3, Eigen::RowMajor>(value.matrix(3, 3).data());
}

Quaterniond readRotation(const YamlValue& value) {
  const std::optional<Pose> pose = poseFromMatrix(
      (Eigen::Matrix<double, 3, 4>() << readMatrix3(value), Vector3d::Zero()).finished());
  if (!pose)
    value.fail(value.key() + " is not a rotation",
               "Check that it is right-handed, and written row by row");
  return pose->rotation;
}

void checkImuMatrix(const Matrix3d& matrix, const YamlValue& value) {
  if (!(std::abs(matrix.determinant()) > 1e-15 && matrix.norm() < 1e3))
    value.fail(value.key() + " is singular or huge", "Check the order of its numbers");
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
