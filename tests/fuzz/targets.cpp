#include "tests/fuzz/targets.h"

#include "core/text/files.h"
#include "io/bag/ros_image.h"
#include "io/codecs/image_file.h"
#include "io/codecs/jpeg_markers.h"
#include "io/open/open_log.h"
#include "io/output/atomic_file.h"
#include "tests/support/recordings.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;
using FuzzSeeds = std::vector<std::string>;

void unlessRefused(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): refusing is right.
  }
}

/// Whatever opens must keep the promises of a Log.
void fuzzLog(std::string_view input, const fs::path& folder) {
  writeFile(folder / "input", input);
  unlessRefused([&] {
    const std::shared_ptr<const Log> log = openLog(folder / "input");
    for (std::size_t camera = 0; camera < log->index().cameras.size(); ++camera) {
      const std::vector<Nanoseconds>& times = log->index().cameras[camera].times;
      if (std::ranges::adjacent_find(times, std::greater_equal()) != times.end())
        throw std::logic_error("images out of order");
      for (std::size_t i = 0; i < times.size(); ++i)
        unlessRefused([&] { std::ignore = log->readImage(camera, i); });
    }
    for (const Stream& stream : log->index().streams) {
      if (stream.kind == StreamKind::kCamera) continue;
      const Samples samples = log->readStream(stream, -kMaxTime, kMaxTime + 1);
      std::size_t count = 0;
      Samples::forEachMember([&](auto member) { count += (samples.*member).size(); });
      if (count != stream.count) throw std::logic_error("a stream's count is wrong");
    }
  });
}

/// The first byte chooses the type and the serialisation.
void fuzzMessage(std::string_view input, const fs::path& /*folder*/) {
  if (input.empty()) return;
  const auto choice = static_cast<std::uint8_t>(input.front());
  const auto type =
      static_cast<RosType>(choice / 2 % (static_cast<int>(RosType::kPoseOfChild) + 1));
  unlessRefused([&] {
    try {
      const MessageReader message(input.substr(1), static_cast<Serialisation>(choice % 2));
      std::optional<Palette> palette;
      Findings notices;
      GatheredStream stream;
      if (type == RosType::kImage || type == RosType::kCompressedImage) {
        std::ignore = readRosImage(type, message, palette, {});
      } else if (type == RosType::kCameraInfo) {
        std::ignore = readRosCameraInfo(message).camera(notices);
      } else {
        readRosSample(type, message, 0, stream, stream);
      }
    } catch (const Malformed& fault) {
      throw Error({}, fault.what(), "Skip it");
    }
  });
}

/// The other image formats are read by their own libraries.
void fuzzImage(std::string_view input, const fs::path& /*folder*/) {
  std::optional<Palette> palette;
  std::ignore = exifOrientation(input);
  std::ignore =
      isHarmlessJpegWarning("Corrupt JPEG data: 40 extraneous bytes before marker 0xd9", input);
  if (input.starts_with("BM") || input.starts_with('P'))
    unlessRefused([&] { std::ignore = decodeImage(input, palette, {}); });
}

FuzzSeeds ros1Seeds(const fs::path& folder) {
  FuzzSeeds seeds;
  for (const Compression compression : {Compression::kNone, Compression::kBz2, Compression::kLz4}) {
    writeRos1Bag(folder / "seed", everySensor(Serialisation::kRos1, 2), compression, 2000);
    seeds.push_back(readBytes(folder / "seed", UINT32_MAX));
  }
  return seeds;
}

FuzzSeeds mcapSeeds(const fs::path& /*folder*/) {
  Messages messages = everySensor(Serialisation::kCdr, 2);
  messages[1].bytes = bench::pack(Compression::kZstd, messages[1].bytes);
  return {mcapOf(messages, Compression::kNone, 0), mcapOf(messages, Compression::kNone, 2000),
          mcapOf(messages, Compression::kLz4, 2000), mcapOf(messages, Compression::kZstd, 2000),
          bench::pack(Compression::kZstd, mcapOf(messages))};
}

FuzzSeeds sqliteSeeds(const fs::path& folder) {
  Messages messages = everySensor(Serialisation::kCdr, 2);
  messages.push_back(
      rawImage(Serialisation::kCdr, "/wide", 1, "mono8", {48, 32, 48}, std::string(1536, 'x')));
  fs::remove(folder / "seed");
  writeSqliteBag(folder / "seed", messages);
  const std::string whole = readBytes(folder / "seed", UINT32_MAX);
  return {whole, whole + "cut"};
}

FuzzSeeds ulogSeeds(const fs::path& /*folder*/) {
  std::vector<ImuSample> samples(12);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i].time = static_cast<Nanoseconds>(i + 1) * kMillisecond;
  return {
      ulogOf(samples),
      ulogOf(samples) + ulogMessage('O', "\x10\x01") +
          ulogMessage('F',
                      "sensor_gps:uint64_t timestamp;uint64_t time_utc_usec;uint64_t "
                      "timestamp_sample;int32_t lat;int32_t lon;int32_t alt;") +
          ulogMessage('A', std::string("\0\7\0sensor_gps", 13)) +
          ulogMessage('D', std::string("\7\0", 2) +
                               bytesOf(std::array<std::uint64_t, 3>{5, 1'700'000'000'000'000, 4}) +
                               std::string(12, '\1'))};
}

FuzzSeeds messageSeeds(const fs::path& /*folder*/) {
  FuzzSeeds seeds;
  for (const Serialisation serialisation : {Serialisation::kRos1, Serialisation::kCdr}) {
    Messages messages = everySensor(serialisation, 1);
    for (const char* encoding : {"bgr8", "bayer_rggb16", "yuv422", "rgba16"})
      messages.push_back(
          rawImage(serialisation, "", 1, encoding, {3, 2, 24}, std::string(48, 'x')));
    messages.push_back(
        {"", "sensor_msgs/CompressedImage", 0,
         MessageWriter(serialisation, 1).text("bayer_rggb8; pgm").data("P5 2 2 255 abcd").bytes()});
    for (const RecordedMessage& message : messages) {
      if (const std::optional<RosType> type = rosTypeOf({"", message.type, serialisation}))
        seeds.push_back(
            static_cast<char>(2 * static_cast<int>(*type) + static_cast<int>(serialisation)) +
            message.bytes);
    }
  }
  return seeds;
}

FuzzSeeds imageSeeds(const fs::path& /*folder*/) {
  const auto bitmap = [](std::uint32_t bits) {
    return "BM" + bytesOf(std::array<std::uint32_t, 13>{0, 0, 62, 40, 2, 2, 1 | bits << 16U}) +
           std::string(8, '\x7F') + std::string(16, '\1');
  };
  return {"P5\n# grey\n2 2\n255\nabcd",
          "P5 1 2 65535\nabcd",
          "P6 1 1 255\nabc",
          bitmap(8),
          bitmap(24),
          "\xFF\xD8" + exifSegment(6) + "\xFF\xDA" + std::string(50, '\0') + "\xFF\xD9"};
}

constexpr std::array<FuzzTarget, 6> kFuzzTargets{{{"ros1", fuzzLog, ros1Seeds},
                                                  {"mcap", fuzzLog, mcapSeeds},
                                                  {"sqlite", fuzzLog, sqliteSeeds},
                                                  {"ulog", fuzzLog, ulogSeeds},
                                                  {"message", fuzzMessage, messageSeeds},
                                                  {"image", fuzzImage, imageSeeds}}};

}  // namespace

std::span<const FuzzTarget> fuzzTargets() { return kFuzzTargets; }

}  // namespace boresight::test
