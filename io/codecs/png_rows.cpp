#include "io/codecs/png_rows.h"

#include <cstdlib>
#include <memory>
#include <span>
#include <string>

#include <libdeflate.h>

#include "io/binary/byte_reader.h"

namespace boresight {
namespace {

/// What a row's first byte says each of its bytes was predicted from.
enum class RowFilter : std::uint8_t { kNone, kLeft, kAbove, kAverage, kPaeth };

std::uint32_t bigEndianAt(std::string_view bytes) {
  return ByteReader(bytes).read<std::uint32_t>(std::endian::big);
}

/// The data of the IDAT chunks, joined. A chunk is its length, its type, its data and a CRC of the
/// last two.
std::optional<std::string> compressedRows(std::string_view file) {
  constexpr std::size_t kSignatureBytes = 8;
  constexpr std::size_t kFrameBytes = 12;
  std::string joined;
  joined.reserve(file.size());
  for (file.remove_prefix(kSignatureBytes); file.size() >= kFrameBytes;) {
    const std::size_t length = bigEndianAt(file);
    if (length > file.size() - kFrameBytes) return std::nullopt;
    if (const std::string_view typed = file.substr(4, 4 + length); typed.starts_with("IDAT")) {
      if (libdeflate_crc32(0, typed.data(), typed.size()) != bigEndianAt(file.substr(8 + length)))
        return std::nullopt;
      joined += typed.substr(4);
    }
    file.remove_prefix(kFrameBytes + length);
  }
  return joined;
}

/// Whichever neighbour is nearest to the plane through the three.
int paethPrediction(int left, int above, int corner) {
  const int from_left = std::abs(above - corner);
  const int from_above = std::abs(left - corner);
  const int from_corner = std::abs(left + above - 2 * corner);
  const int other = from_above <= from_corner ? above : corner;
  return from_left <= std::min(from_above, from_corner) ? left : other;
}

/// `row` may lie at or before `filtered` in the same buffer.
bool unfilterRow(RowFilter filter, const std::uint8_t* filtered, const std::uint8_t* above,
                 std::size_t step, std::span<std::uint8_t> row) {
  const auto restore = [&](const auto& predict) {
    for (std::size_t i = 0; i < step; ++i)
      row[i] = static_cast<std::uint8_t>(filtered[i] + predict(0, above[i], 0));
    for (std::size_t i = step; i < row.size(); ++i)
      row[i] = static_cast<std::uint8_t>(filtered[i] +
                                         predict(row[i - step], above[i], above[i - step]));
    return true;
  };
  switch (filter) {
    case RowFilter::kNone:
      return restore([](int, int, int) { return 0; });
    case RowFilter::kLeft:
      return restore([](int left, int, int) { return left; });
    case RowFilter::kAbove:
      return restore([](int, int upper, int) { return upper; });
    case RowFilter::kAverage:
      return restore([](int left, int upper, int) { return (left + upper) / 2; });
    case RowFilter::kPaeth:
      return restore(
          [](int left, int upper, int corner) { return paethPrediction(left, upper, corner); });
  }
  return false;
}

}  // namespace

std::optional<std::vector<std::uint8_t>> inflatePngRows(std::string_view file, std::size_t width,
                                                        std::size_t height,
                                                        std::size_t pixel_bytes) {
  const std::optional<std::string> compressed = compressedRows(file);
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), &libdeflate_free_decompressor);
  if (!compressed || !inflater) return std::nullopt;
  const std::size_t row_bytes = width * pixel_bytes;
  std::vector<std::uint8_t> bytes((1 + row_bytes) * height);
  if (libdeflate_zlib_decompress(inflater.get(), compressed->data(), compressed->size(),
                                 bytes.data(), bytes.size(), nullptr) != LIBDEFLATE_SUCCESS)
    return std::nullopt;
  const std::vector<std::uint8_t> black(row_bytes);
  for (std::size_t y = 0; y < height; ++y) {
    const std::uint8_t* filtered = &bytes[y * (1 + row_bytes)];
    const std::span row(&bytes[y * row_bytes], row_bytes);
    if (!unfilterRow(static_cast<RowFilter>(*filtered), filtered + 1,
                     y == 0 ? black.data() : row.data() - row_bytes, pixel_bytes, row))
      return std::nullopt;
  }
  bytes.resize(row_bytes * height);
  return bytes;
}

}  // namespace boresight
