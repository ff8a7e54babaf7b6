#pragma once

#include <string>

#include "io/report/canvas.h"

namespace boresight {

/// As RFC 4180 has it. Text that a spreadsheet would take for a formula gets an apostrophe first.
[[nodiscard]] std::string formatCsv(const Table& table);

/// To nine digits; empty if it is not finite.
[[nodiscard]] std::string csvNumber(double value);

}  // namespace boresight
