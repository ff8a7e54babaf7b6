#pragma once

#include "io/report/finding.h"

namespace boresight {

/// Says how an input was read, where that is no fault but the user might expect otherwise.
[[nodiscard]] inline Finding inputNote(std::string kind, Place place, std::string message) {
  Finding note = inputWarning(std::move(kind), std::move(place), std::move(message));
  note.severity = Severity::kNote;
  return note;
}

}  // namespace boresight
