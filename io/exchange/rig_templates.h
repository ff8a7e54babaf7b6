#pragma once

#include <string>
#include <vector>

#include "core/rig/rig.h"

namespace boresight {

/// One of the files in config/rigs, which are built into the program.
struct RigTemplate {
  std::string name;
  std::string text;

  /// The file's first line.
  [[nodiscard]] std::string title() const { return text.substr(2, text.find('\n') - 2); }
};

[[nodiscard]] std::vector<RigTemplate> rigTemplates();
[[nodiscard]] Rig rigFromTemplate(const std::string& name);

}  // namespace boresight
