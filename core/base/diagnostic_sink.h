#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace boresight {

enum class DiagnosticLevel : std::uint8_t { kDebug, kInfo, kWarning, kError };

/// Takes one line for a developer, without a line end. The text is valid only during the call, and
/// its wording may change between releases.
using DiagnosticSink = std::function<void(DiagnosticLevel, std::string_view)>;

}  // namespace boresight
