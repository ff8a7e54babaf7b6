#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace boresight {

/// The candidate that takes the fewest edits to reach from `word`, ignoring case.
[[nodiscard]] std::string nearestName(std::string_view word,
                                      std::span<const std::string> candidates);

/// The name, with "_2" added for as long as it is taken.
template <typename Predicate>
[[nodiscard]] std::string freeName(std::string name, const Predicate& taken) {
  while (taken(name)) name += "_2";
  return name;
}

/// "a, b, c"
[[nodiscard]] std::string joinNames(std::span<const std::string> names);
/// "a, b and c"
[[nodiscard]] std::string joinWithAnd(std::span<const std::string> names);

/// The spelling of an enumeration whose values count from zero.
template <typename Enum, std::size_t Count>
struct EnumNames {
  std::array<std::string_view, Count> names;

  [[nodiscard]] std::string operator[](Enum value) const {
    return std::string(names.at(static_cast<std::size_t>(value)));
  }
  [[nodiscard]] std::optional<Enum> find(std::string_view name) const {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) return std::nullopt;
    return static_cast<Enum>(found - names.begin());
  }
  [[nodiscard]] std::vector<std::string> all() const { return {names.begin(), names.end()}; }
};

}  // namespace boresight
