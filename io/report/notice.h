#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/base/error.h"

namespace boresight {

/// Something wrong with the input that was safely worked around.
struct Notice {
  std::string kind;
  Place place;  ///< Of the first occurrence.
  std::string cause;
  std::size_t count = 1;

  [[nodiscard]] std::string text() const;
};

using Notices = std::vector<Notice>;

/// Adds a notice, or counts it towards an earlier one of the same kind and source.
void addNotice(Notices& notices, Notice notice);

}  // namespace boresight
