#include "workbench/project/rig_values.h"

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/rig/value_units.h"
#include "workbench/project/origin.h"

namespace boresight {
namespace {

std::vector<double> numbersOf(const Eigen::MatrixXd& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

std::string shownVector(const Vector3d& vector, const char* unit) {
  return fmt::format("{:g}, {:g}, {:g} {}", roundedTo(3, vector.x()), roundedTo(3, vector.y()),
                     roundedTo(3, vector.z()), unit);
}

std::string shownRotation(const Quaterniond& rotation) {
  return shownVector(anglesOf(rotation) / kDegree, "deg");
}

void addLensValues(const Camera& camera, std::vector<RigValue>& values) {
  if (!camera.lens) return;
  const std::vector<double>& all = camera.lens->parameters();
  for (const auto& [value, first] :
       {std::pair(CameraValue::kFocalLength, 0), {CameraValue::kPrincipalPoint, 2}}) {
    values.push_back({camera.name,
                      kCameraValueNames[value],
                      ValueGroup::kLens,
                      kValueUnits[value].label,
                      fmt::format("{:.2f}, {:.2f} px", all.at(first), all.at(first + 1)),
                      {all.at(first), all.at(first + 1)},
                      true,
                      camera.provenance[value]});
  }
  std::vector<double> distortion(all.begin() + 4, all.end());
  const std::string shown =
      fmt::format("{} {:.4g}", kLensModelNames[camera.lens->model()], fmt::join(distortion, ", "));
  distortion.push_back(static_cast<double>(camera.lens->model()));
  values.push_back({camera.name, "distortion", ValueGroup::kLens, "Distortion", shown, distortion});
}

void addCameraValues(const Camera& camera, std::vector<RigValue>& values) {
  const auto add = [&](CameraValue value, ValueGroup group, std::string shown,
                       std::vector<double> numbers, bool zero) {
    values.push_back({camera.name, kCameraValueNames[value], group, kValueUnits[value].label,
                      std::move(shown), std::move(numbers),
                      !zero || camera.provenance[value].source, camera.provenance[value]});
  };
  values.push_back(
      {camera.name, "image", ValueGroup::kDevice, "Image",
       fmt::format("{} x {}, {}", camera.width, camera.height, kModalityNames[camera.modality])});
  if (!camera.topic.empty())
    values.push_back({camera.name, "topic", ValueGroup::kDevice, "Topic", camera.topic});
  addLensValues(camera, values);
  const auto& [rotation, position] = camera.body_from_camera;
  const bool at_origin = position.isZero(0.0) && rotation.vec().isZero(0.0);
  add(CameraValue::kPosition, ValueGroup::kPose, shownVector(1e3 * position, "mm"),
      numbersOf(position), at_origin);
  add(CameraValue::kRotation, ValueGroup::kPose, shownRotation(rotation),
      numbersOf(rotation.toRotationMatrix()), at_origin);
  const double offset_s = toSeconds(camera.time_offset);
  add(CameraValue::kTimeOffset, ValueGroup::kTimeOffset, fmt::format("{:.3f} ms", 1e3 * offset_s),
      {offset_s}, camera.time_offset == 0);
  add(CameraValue::kReadout, ValueGroup::kReadout, fmt::format("{:.3f} ms", 1e3 * camera.readout_s),
      {camera.readout_s}, camera.readout_s == 0.0);
  if (camera.masks.empty()) return;
  std::vector<double> corners;
  for (const Mask& mask : camera.masks) {
    for (const Vector2d& corner : mask.corners)
      corners.insert(corners.end(), corner.begin(), corner.end());
  }
  values.push_back({camera.name, "masks", ValueGroup::kLayout, "Masks",
                    fmt::format("{} with {} corners", camera.masks.size(), corners.size() / 2),
                    corners});
}

void addImuValues(const Imu& imu, std::vector<RigValue>& values) {
  if (!imu.topic.empty())
    values.push_back({{}, "imu/topic", ValueGroup::kDevice, "IMU: Topic", imu.topic});
  values.push_back({{},
                    kRateValueKey,
                    ValueGroup::kDevice,
                    "IMU: Rate",
                    fmt::format("{:g} Hz", imu.rate_hz),
                    {imu.rate_hz}});
  const std::vector<double> noise{imu.noise.gyro, imu.noise.gyro_walk, imu.noise.accel,
                                  imu.noise.accel_walk};
  values.push_back({{},
                    kNoiseValueKey,
                    ValueGroup::kNoise,
                    "IMU: Noise",
                    fmt::format("gyroscope {:.3g}, walk {:.3g}; accelerometer {:.3g}, walk {:.3g}",
                                noise[0], noise[1], noise[2], noise[3]),
                    noise});
  if (const std::optional<ImuCorrection>& correction = imu.correction) {
    const auto add = [&](const char* name, const std::string& sensor, const Matrix3d& matrix,
                         const Vector3d& bias, const std::string& shown_bias) {
      values.push_back({{},
                        fmt::format("imu/{}_bias", name),
                        ValueGroup::kCorrection,
                        fmt::format("IMU: {} bias", sensor),
                        shown_bias,
                        numbersOf(bias),
                        !bias.isZero(0.0)});
      if (matrix.isIdentity(0.0)) return;
      values.push_back({{},
                        fmt::format("imu/{}_matrix", name),
                        ValueGroup::kCorrection,
                        fmt::format("IMU: {} scale", sensor),
                        fmt::format("{:.4g}", fmt::join(numbersOf(matrix.rowwise().norm()), ", ")),
                        numbersOf(matrix)});
    };
    add("gyroscope", "Gyroscope", correction->gyro_matrix, correction->bias.gyro,
        shownVector(correction->bias.gyro / kDegree, "deg/s"));
    add("accelerometer", "Accelerometer", correction->accel_matrix, correction->bias.accel,
        shownVector(correction->bias.accel, "m/s^2"));
  }
  if (const std::optional<Quaterniond>& mounting = imu.airframe_from_imu)
    values.push_back({{},
                      "imu/mounting",
                      ValueGroup::kLayout,
                      "IMU: Mounting",
                      shownRotation(*mounting),
                      numbersOf(mounting->toRotationMatrix())});
}

/// The size of a change, for the values that have a natural one.
std::string sizeOfChange(const RigValue& before, const RigValue& after) {
  const std::optional<CameraValue> value = kCameraValueNames.find(after.name);
  if (!value) return {};
  const Eigen::Map<const Eigen::VectorXd> old(before.numbers.data(), std::ssize(before.numbers));
  const Eigen::Map<const Eigen::VectorXd> now(after.numbers.data(), std::ssize(after.numbers));
  double size = now.size() == 1 ? now[0] - old[0] : (now - old).norm();
  if (value == CameraValue::kFocalLength) size = (now - old).mean();
  // For rotation matrices, |A - B| = 2 sqrt(2) sin(angle / 2).
  if (value == CameraValue::kRotation) size = 2.0 * std::asin(std::min(1.0, size / std::sqrt(8.0)));
  return fmt::format("{:.3g} {}", kValueUnits[*value].shown_per_unit * size,
                     kValueUnits[*value].shown_unit);
}

}  // namespace

std::string RigValue::checksum() const {
  std::string text = numbers.empty() ? shown : "";
  // Rounding errors around zero must not count, and adding zero turns a negative zero plain.
  for (const double number : numbers)
    text += fmt::format("{:.0f} ", std::round(1e10 * number) + 0.0);
  return digestOf(text).substr(0, 6);
}

bool RigValue::sameAs(const RigValue& other) const {
  if (numbers.empty()) return shown == other.shown;
  return std::ranges::equal(numbers, other.numbers, [](double a, double b) {
    return std::abs(a - b) <= 1e-12 * (1.0 + std::abs(a));
  });
}

std::string cameraValueKey(const std::string& camera, CameraValue value) {
  return RigValue{.camera = camera, .name = kCameraValueNames[value], .label = {}, .shown = {}}
      .key();
}

std::vector<RigValue> rigValues(const Rig& rig) {
  std::vector<RigValue> values;
  for (const Camera& camera : rig.cameras) addCameraValues(camera, values);
  if (!rig.cameras.empty())
    values.push_back({{},
                      kBodyValueKey,
                      ValueGroup::kPose,
                      "Poses are against",
                      rig.body == BodyFrame::kImu ? "the IMU" : "the cameras only",
                      {},
                      rig.body == BodyFrame::kImu});
  if (rig.imu) addImuValues(*rig.imu, values);
  if (const std::optional<Pose>& pose = rig.body_from_range_finder)
    values.push_back(
        {{},
         "range_finder",
         ValueGroup::kLayout,
         "Range finder",
         shownVector(1e3 * pose->translation, "mm") + "; " + shownRotation(pose->rotation),
         numbersOf(pose->matrix())});
  if (rig.overlaps && rig.overlaps->empty())
    values.push_back({{}, "overlaps", ValueGroup::kLayout, "Overlaps", "none"});
  const auto box = [](const Box& b) {
    return fmt::format("{} x {} at {}, {}", b.width, b.height, b.x, b.y);
  };
  for (const Overlap& link : rig.overlaps.value_or(std::vector<Overlap>{})) {
    values.push_back(
        {link.child, "overlap", ValueGroup::kLayout, "Overlap",
         fmt::format("{}; in {} {}", box(link.child_box), link.parent, box(link.parent_box))});
  }
  return values;
}

Table compareRigs(const Rig& before, const Rig& after, const std::string& before_title,
                  const std::string& after_title) {
  Table table{{"Value", before_title, after_title, "Change"}, {}};
  std::vector<RigValue> earlier = rigValues(before);
  for (const RigValue& now : rigValues(after)) {
    const auto old = std::ranges::find(earlier, now.key(), &RigValue::key);
    if (old == earlier.end()) {
      table.rows.push_back({now.title(), "-", now.shown, "added"});
      continue;
    }
    if (!old->sameAs(now)) {
      table.rows.push_back({now.title(), old->shown, now.shown, sizeOfChange(*old, now)});
    } else if (old->provenance.deviation != now.provenance.deviation) {
      table.rows.push_back({now.title(), old->shown, now.shown, "its deviation"});
    }
    earlier.erase(old);
  }
  for (const RigValue& old : earlier)
    table.rows.push_back({old.title(), old.shown, "-", "removed"});
  return table;
}

}  // namespace boresight
