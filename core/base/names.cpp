#include "core/base/names.h"

#include <cctype>
#include <numeric>

#include <fmt/format.h>

namespace boresight {
namespace {

/// Levenshtein's distance.
std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[j]));
      const std::size_t replaced = diagonal + (same ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string nearestName(std::string_view word, std::span<const std::string> candidates) {
  // A dotted name is also reached from its last part: people leave the group out, or mistake it.
  const auto leaf = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
  const auto nearest = std::ranges::min_element(candidates, {}, [&](const std::string& candidate) {
    const std::size_t whole = candidate.starts_with(word) ? 1 : editDistance(word, candidate);
    return std::min(whole, editDistance(leaf(word), leaf(candidate)) + 2);
  });
  return nearest == candidates.end() ? std::string() : *nearest;
}

std::string joinNames(std::span<const std::string> names) {
  return fmt::format("{}", fmt::join(names, ", "));
}

std::string joinWithAnd(std::span<const std::string> names) {
  if (names.size() < 2) return joinNames(names);
  return joinNames(names.first(names.size() - 1)) + " and " + names.back();
}

}  // namespace boresight
