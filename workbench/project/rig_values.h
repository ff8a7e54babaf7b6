#pragma once

#include <string>
#include <vector>

#include "core/rig/rig.h"
#include "io/report/canvas.h"

// A rig as a flat list of named values, for tracing and comparing them.
namespace boresight {

enum class ValueGroup : std::uint8_t {
  kDevice,  ///< What a log tells of a sensor: its topic, size, kind and rate.
  kLens,
  kPose,
  kTimeOffset,
  kReadout,
  kNoise,
  kCorrection,
  kLayout,  ///< Masks, overlaps and mountings.
};

struct RigValue {
  std::string camera;  ///< Empty for a value of the IMU or the whole rig.
  std::string name;    ///< As in a project file.
  ValueGroup group = ValueGroup::kDevice;
  std::string label;
  std::string shown;                 ///< With its unit.
  std::vector<double> numbers = {};  ///< In full precision. Without any, `shown` is exact.
  bool stated = true;                ///< Otherwise it is a zero that nobody has measured or typed.
  Provenance provenance = {};

  [[nodiscard]] std::string key() const {
    return camera.empty() ? name : "cameras/" + camera + "/" + name;
  }
  [[nodiscard]] std::string title() const { return camera.empty() ? label : camera + ": " + label; }
  /// Six hexadecimal digits, which show whether a project's file was edited by hand.
  [[nodiscard]] std::string checksum() const;
  /// Whether the two are equal up to rounding.
  [[nodiscard]] bool sameAs(const RigValue& other) const;
};

[[nodiscard]] std::vector<RigValue> rigValues(const Rig& rig);
[[nodiscard]] std::string cameraValueKey(const std::string& camera, CameraValue value);
inline constexpr const char* kBodyValueKey = "body";
inline constexpr const char* kRateValueKey = "imu/rate";
inline constexpr const char* kNoiseValueKey = "imu/noise";

/// A row for each value that differs: its title, the two values, and the size of the change.
[[nodiscard]] Table compareRigs(const Rig& before, const Rig& after,
                                const std::string& before_title, const std::string& after_title);

}  // namespace boresight
