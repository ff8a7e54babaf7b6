#pragma once

#include <numbers>

#include "core/rig/rig.h"

namespace boresight {

/// How one of a camera's values is written in files, and how it is shown to people.
struct ValueUnit {
  const char* label;
  const char* unit;  ///< The unit in files, which is also the key's suffix.
  const char* shown_unit;
  double shown_per_unit;
  double most_deviation;  ///< In `unit`.
};

inline constexpr PerCameraValue<ValueUnit> kValueUnits{{{
    {"Time offset", "s", "ms", 1e3, 10.0},
    {"Readout", "s", "ms", 1e3, kLongestReadoutS},
    {"Rotation", "rad", "deg", 180.0 / std::numbers::pi, std::numbers::pi},
    {"Position", "m", "mm", 1e3, 10.0},
    {"Focal length", "px", "px", 1.0, 1e4},
    {"Principal point", "px", "px", 1.0, 1e4},
}}};

/// In any of the units. A deviation of zero would be a prior of infinite weight.
inline constexpr double kLeastDeviation = 1e-9;

}  // namespace boresight
