#pragma once

#include "bench/bag_writer.h"

// Recordings in each container, written from the formats' specifications.
namespace boresight::test {

using bench::bytesOf;
using bench::MessageWriter;
using bench::RecordedMessage;
using Messages = std::vector<RecordedMessage>;

[[nodiscard]] Messages messagesOf(const Log& log, Serialisation serialisation);

/// A tenth of a second for each step: a 16 x 16 image whose pixels count the steps, and a message
/// of every other type that is read.
[[nodiscard]] Messages everySensor(Serialisation serialisation, int steps);
inline constexpr Nanoseconds kRecordingStart = 1'700'000'000 * kSecond;

[[nodiscard]] RecordedMessage rawImage(Serialisation serialisation, const std::string& topic,
                                       Nanoseconds stamp, const std::string& encoding,
                                       const std::array<std::uint32_t, 3>& width_height_step,
                                       const std::string& data, bool big_endian = false);
/// Of a 16 x 16 camera with a focal length of 20, which stands `baseline_m` to the right in its
/// pair.
[[nodiscard]] RecordedMessage cameraInfo(Serialisation serialisation, const std::string& topic,
                                         double baseline_m = 0.0);

void writeRos1Bag(const std::filesystem::path& file, const Messages& messages,
                  Compression compression = Compression::kNone, std::size_t chunk_size = 4000);
/// Of CDR messages. Without a chunk size the messages stand in the file itself.
[[nodiscard]] std::string mcapOf(const Messages& messages,
                                 Compression compression = Compression::kNone,
                                 std::size_t chunk_size = 4000);
/// `abandoned` leaves the messages in a write-ahead log, as a recorder that is killed does.
void writeSqliteBag(const std::filesystem::path& file, const Messages& messages,
                    bool abandoned = false);

/// A JPEG's Exif segment with that orientation. It belongs after the file's first two bytes.
[[nodiscard]] std::string exifSegment(std::uint16_t orientation);

/// A PX4 log with these samples, and a barometer and a level attitude at a tenth of their rate.
[[nodiscard]] std::string ulogOf(std::span<const ImuSample> samples);
[[nodiscard]] std::string ulogMessage(char type, const std::string& content);

}  // namespace boresight::test
