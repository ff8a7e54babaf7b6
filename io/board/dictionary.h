#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace boresight {

/// A marker's cells inside its border: row by row from the top left, the first in the highest bit
/// used, white being one.
struct MarkerCode {
  std::uint64_t bits = 0;
  int side = 0;

  [[nodiscard]] bool white(int column, int row) const {
    return (bits >> static_cast<unsigned>(side * (side - row) - 1 - column) & 1U) != 0;
  }
  /// The code rotated anticlockwise by that many quarter turns.
  [[nodiscard]] MarkerCode turned(int turns) const;
  /// The code reflected about the diagonal through its lower left corner.
  [[nodiscard]] MarkerCode mirrored() const;
};

struct Dictionary {
  std::string name;
  std::vector<MarkerCode> codes;  ///< By id.
  int correctable_bits = 0;
};

/// OpenCV's names, such as "DICT_4X4_50". For one marker size, each smaller dictionary is a prefix
/// of the larger ones.
[[nodiscard]] std::vector<std::string> dictionaryNames();
/// Throws an Error for an unknown name.
[[nodiscard]] Dictionary loadDictionary(const std::string& name);

}  // namespace boresight
