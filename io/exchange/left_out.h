#pragma once

#include <initializer_list>

#include "core/text/yaml.h"
#include "io/report/finding.h"

namespace boresight {

/// A key of another program's file that a rig has no place for.
struct UnreadKey {
  const char* key;
  const char* meaning;  ///< In words for the user.
};

/// Adds one note that names all of these that the map has.
void noteLeftOut(const YamlValue& map, std::initializer_list<UnreadKey> keys, Findings& notices);

}  // namespace boresight
