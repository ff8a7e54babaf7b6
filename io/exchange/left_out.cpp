#include "io/exchange/left_out.h"

namespace boresight {

void noteLeftOut(const YamlValue& map, std::initializer_list<UnreadKey> keys, Findings& notices) {
  std::vector<std::string> meanings;
  for (const auto& [key, meaning] : keys) {
    if (map.find(key)) meanings.emplace_back(meaning);
  }
  if (!meanings.empty())
    notices.push_back(
        inputNote("left_out", map.place(), "a rig has no place for " + joinWithAnd(meanings)));
}

}  // namespace boresight
