#include "io/codecs/flir_jpeg.h"

#include <span>

#include "io/binary/byte_reader.h"
#include "io/codecs/jpeg_markers.h"

namespace boresight {
namespace {

/// The segments in order make one file of FLIR's FFF format. Each begins with a version, its own
/// number and the last one's.
std::string joinFlirSegments(std::span<const std::string_view> segments) {
  constexpr std::size_t kMostSegments = 256;
  if (segments.size() > kMostSegments) throw Malformed("there are more than 256 segments");
  std::string file;
  for (const std::string_view segment : segments) {
    ByteReader fields(segment);
    fields.take(2);
    const std::size_t last = fields.read<std::uint8_t>();
    // Some editors write zero for every count.
    if (last != 0 && last + 1 != segments.size()) throw Malformed("a segment is missing");
    file += fields.take(fields.left());
  }
  return file;
}

/// The header gives a directory of records, of 32 bytes each. The raw image is of type 1.
std::optional<std::string_view> rawImageRecord(std::string_view file) {
  ByteReader header(file);
  if (header.take(4) != std::string_view("FFF\0", 4)) return std::nullopt;
  header.take(16);  // The program that wrote it.
  // The version is about 100, which tells the byte order.
  const std::endian order = header.take(4).front() == '\0' ? std::endian::big : std::endian::little;
  ByteReader directory(file);
  directory.take(header.read<std::uint32_t>(order));
  for (auto left = header.read<std::uint32_t>(order); left > 0; --left) {
    ByteReader entry(directory.take(32));
    if (entry.read<std::uint16_t>(order) != 1) continue;
    entry.take(10);  // Its subtype, its version and its id.
    ByteReader record(file);
    record.take(entry.read<std::uint32_t>(order));
    return record.take(entry.read<std::uint32_t>(order));
  }
  return std::nullopt;
}

std::uint16_t swappedBytes(std::uint16_t value) {
  return static_cast<std::uint16_t>(value << 8U | value >> 8U);
}

}  // namespace

std::optional<FlirCounts> findFlirCounts(std::string_view jpeg) {
  const std::vector<std::string_view> segments = app1Segments(jpeg, {"FLIR\0", 5});
  if (segments.empty()) return std::nullopt;
  const std::string file = joinFlirSegments(segments);
  const std::optional<std::string_view> record = rawImageRecord(file);
  if (!record) return std::nullopt;
  // The record has a byte order of its own, in which its first number is 2.
  ByteReader fields(*record);
  const std::endian order =
      fields.read<std::uint16_t>() < 0x100 ? std::endian::little : std::endian::big;
  FlirCounts counts;
  counts.width = fields.read<std::uint16_t>(order);
  counts.height = fields.read<std::uint16_t>(order);
  fields.take(26);
  counts.bytes = fields.take(fields.left());
  const bool plain = std::ssize(counts.bytes) == std::int64_t{2} * counts.width * counts.height;
  return plain || counts.isPng() ? std::optional(std::move(counts)) : std::nullopt;
}

void chooseByteOrder(Image& image) {
  std::int64_t rougher = 0;
  for (std::size_t i = 1; i < image.pixels.size(); ++i) {
    const std::uint16_t before = image.pixels[i - 1];
    const std::uint16_t pixel = image.pixels[i];
    rougher += std::abs(pixel - before) - std::abs(swappedBytes(pixel) - swappedBytes(before));
  }
  if (rougher > 0) std::ranges::transform(image.pixels, image.pixels.begin(), swappedBytes);
}

}  // namespace boresight
