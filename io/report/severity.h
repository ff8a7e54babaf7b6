#pragma once

#include <cstdint>

#include "core/base/names.h"

namespace boresight {

enum class Severity : std::uint8_t {
  kNote,
  kWarning,  ///< It will fly, but worse than it could.
  kError,    ///< Do not fly like this.
};
inline constexpr EnumNames<Severity, 3> kSeverityNames{{"note", "warning", "error"}};

}  // namespace boresight
