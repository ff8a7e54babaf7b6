#pragma once

#include <string>

#include "core/inertial/filter_design.h"

namespace boresight {

/// A C99 header with the coefficients and a function that filters one axis, in single precision.
[[nodiscard]] std::string formatFilterHeader(const FilterDesign& design);

}  // namespace boresight
