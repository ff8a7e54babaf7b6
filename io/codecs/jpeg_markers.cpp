#include "io/codecs/jpeg_markers.h"

#include <algorithm>
#include <cstdint>

#include "core/text/strings.h"
#include "io/binary/byte_reader.h"

namespace boresight {
namespace {

constexpr std::string_view kStartOfScan = "\xFF\xDA";
constexpr std::string_view kEndOfImage = "\xFF\xD9";

/// Webcams pad their frames, but damage within a scan also leaves bytes over at its end. Spare
/// bytes after a scan therefore pass only if they are few, or all zero.
bool isPadding(std::size_t count, std::string_view marker, std::string_view file) {
  constexpr std::size_t kFewBytes = 16;
  const bool ends_scan = marker >= "d0" && marker <= "d9";
  if (!ends_scan || count <= kFewBytes) return true;
  // The decoder reads a little ahead, so its count may be short but is never too long.
  const std::size_t end = file.rfind(kEndOfImage);
  return marker == "d9" && count <= end &&
         file.substr(end - count, count).find_first_not_of('\0') == std::string_view::npos;
}

/// After a TIFF's header comes the offset of a directory, whose entries take twelve bytes each.
std::optional<int> orientationInTiff(std::string_view tiff) {
  constexpr std::uint16_t kOrientationTag = 0x0112;
  const std::endian order = tiff.starts_with("MM") ? std::endian::big : std::endian::little;
  ByteReader header(tiff);
  header.take(4);
  ByteReader directory(tiff);
  directory.take(header.read<std::uint32_t>(order));
  for (auto left = directory.read<std::uint16_t>(order); left > 0; --left) {
    ByteReader entry(directory.take(12));
    if (entry.read<std::uint16_t>(order) != kOrientationTag) continue;
    entry.take(6);  // Its type and its count.
    const int value = entry.read<std::uint16_t>(order);
    return value >= 1 && value <= 8 ? std::optional(value) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

bool isHarmlessJpegWarning(std::string_view warning, std::string_view file) {
  // libjpeg tells only its first warning, which must not hide that the file is cut short.
  const std::size_t scan = file.rfind(kStartOfScan);
  if (scan == std::string_view::npos || file.find(kEndOfImage, scan) == std::string_view::npos)
    return false;
  constexpr std::string_view kCorrupt = "Corrupt JPEG data: ";
  if (const std::size_t words = warning.find(" extraneous bytes before marker 0x");
      warning.starts_with(kCorrupt) && words != std::string_view::npos) {
    const double count =
        parseNumber(warning.substr(kCorrupt.size(), words - kCorrupt.size())).value_or(1e9);
    return isPadding(static_cast<std::size_t>(count), warning.substr(warning.size() - 2), file);
  }
  return std::ranges::any_of(
      std::array{"unknown JFIF revision", "Invalid SOS parameters",
                 "Unknown Adobe color transform"},
      [&](const char* words) { return warning.find(words) != std::string_view::npos; });
}

std::vector<std::string_view> app1Segments(std::string_view head, std::string_view label) {
  std::vector<std::string_view> segments;
  if (!head.starts_with("\xFF\xD8")) return segments;
  for (ByteReader file(head.substr(2)); file.left() >= 4;) {
    const std::string_view marker = file.take(2);
    const std::size_t size =
        std::max<std::uint16_t>(file.read<std::uint16_t>(std::endian::big), 2) - 2U;
    if (!marker.starts_with('\xFF') || marker == kStartOfScan || size > file.left()) break;
    if (const std::string_view segment = file.take(size);
        marker == "\xFF\xE1" && segment.starts_with(label))
      segments.push_back(segment.substr(label.size()));
  }
  return segments;
}

std::optional<int> exifOrientation(std::string_view head) {
  const bool tiff = head.starts_with("II*") || head.starts_with("MM");
  const std::vector<std::string_view> exif =
      tiff ? std::vector{head} : app1Segments(head, {"Exif\0\0", 6});
  try {
    return exif.empty() ? std::nullopt : orientationInTiff(exif.front());
  } catch (const CutShort&) {
    return std::nullopt;  // The pixels may be whole all the same.
  }
}

}  // namespace boresight
