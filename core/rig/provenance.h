#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/base/names.h"

namespace boresight {

/// The values of a camera's calibration that a flight can refine. Their deviations are in seconds
/// (the first two), radians, metres and pixels (the last two).
enum class CameraValue : std::uint8_t {
  kTimeOffset,
  kReadout,
  kRotation,
  kPosition,
  kFocalLength,
  kPrincipalPoint,
};
inline constexpr EnumNames<CameraValue, 6> kCameraValueNames{
    {"time_offset", "readout", "rotation", "position", "focal_length", "principal_point"}};
inline constexpr std::array kCameraValues{CameraValue::kTimeOffset,  CameraValue::kReadout,
                                          CameraValue::kRotation,    CameraValue::kPosition,
                                          CameraValue::kFocalLength, CameraValue::kPrincipalPoint};

/// One item for each CameraValue.
template <typename T>
struct PerCameraValue {
  std::array<T, kCameraValues.size()> items{};

  [[nodiscard]] T& operator[](CameraValue value) {
    return items.at(static_cast<std::size_t>(value));
  }
  [[nodiscard]] const T& operator[](CameraValue value) const {
    return items.at(static_cast<std::size_t>(value));
  }
  bool operator==(const PerCameraValue&) const = default;
};

enum class ValueSource : std::uint8_t { kBoard, kFlight, kImported, kTyped };
inline constexpr EnumNames<ValueSource, 4> kValueSourceNames{
    {"board", "flight", "imported", "typed"}};

/// Where a value comes from and how well it is known. Together they are the estimator's prior.
struct Provenance {
  std::optional<ValueSource> source = {};
  /// A standard deviation. For a value of several numbers it is that of the least certain one.
  std::optional<double> deviation = {};

  bool operator==(const Provenance&) const = default;
};

}  // namespace boresight
