#pragma once

#include "calib/result/presentation.h"

namespace boresight {

/// A result's findings, tables, notes and charts as JSON, so that it can be shown again without its
/// recording. Drawings are left to the report.
[[nodiscard]] std::string formatSections(const Presentation& result);

/// Throws an Error at `place` for text that formatSections has not written.
[[nodiscard]] Presentation readSections(const std::string& text, const Place& place);

}  // namespace boresight
