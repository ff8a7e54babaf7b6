#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace boresight {

static_assert(std::endian::native == std::endian::little, "Every format here is little-endian");

/// Thrown for bytes that break their format's rules. A caller that knows the file's name turns it
/// into an Error or a Finding.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Bytes that end before their format says they do.
struct CutShort : Malformed {
  CutShort() : Malformed("it ends early") {}
};

/// Takes values from bytes, and throws CutShort rather than go past their end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::size_t left() const { return bytes_.size() - position_; }

  std::string_view take(std::uint64_t size) {
    if (size > left()) throw CutShort();
    position_ += size;
    return bytes_.substr(position_ - size, size);
  }
  /// Reads a 32-bit length, and then that many bytes.
  std::string_view sized() { return take(read<std::uint32_t>()); }

  template <typename Number>
  Number read(std::endian order = std::endian::little) {
    std::array<char, sizeof(Number)> raw{};
    take(raw.size()).copy(raw.data(), raw.size());
    if (order == std::endian::big) std::ranges::reverse(raw);
    return std::bit_cast<Number>(raw);
  }

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
};

}  // namespace boresight
