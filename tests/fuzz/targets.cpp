#include "tests/fuzz/targets.h"

#include "core/text/files.h"
#include "io/bag/ros_image.h"
#include "io/bag/scanned_topic.h"
#include "io/codecs/image_file.h"
#include "io/codecs/jpeg_markers.h"
#include "io/open/open_log.h"
#include "io/output/atomic_file.h"
#include "tests/support/devices.h"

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
      if (type == RosType::kImage ||
          (type == RosType::kCompressedImage && readVideoUnits(type, message).empty())) {
        std::ignore = readRosImage(type, message, palette, {});
      } else if (type == RosType::kStaticTransforms) {
        FrameTree frames;
        frames.addMessage(message);
        std::ignore = frames.place(frames.opticalChildOf("link").value_or("optical"));
      } else if (type == RosType::kCameraInfo) {
        std::ignore = readRosCameraInfo(message).camera(notices);
      } else if (isSampleType(type)) {
        readRosSample(type, message, 0, stream, stream);
      }
      if (!isCameraType(type)) return;
      const std::string_view units = readVideoUnits(type, message);
      std::ignore = firstPictureIn(codecOfParameterSets(units).value_or(VideoCodec::kH265), units);
    } catch (const Malformed& fault) {
      throw Error({}, fault.what(), "Skip it");
    }
  });
}

/// The type, the definition and the message, with a zero after each of the first two.
void fuzzPx4(std::string_view input, const fs::path& /*folder*/) {
  const auto take = [&] {
    const std::string text(input.substr(0, input.find('\0')));
    input.remove_prefix(std::min(input.size(), text.size() + 1));
    return text;
  };
  const BagTopic topic{"", take(), Serialisation::kCdr, take()};
  FrameTree frames;
  if (ScannedTopic scanned(topic); scanned.px4) scanned.add(0, {topic, 0, {}, input}, frames);
}

/// The input is a JPEG's segments, without a picture.
void fuzzFlir(std::string_view input, const fs::path& /*folder*/) {
  std::optional<Palette> palette;
  unlessRefused([&] { std::ignore = decodeImage("\xFF\xD8" + std::string(input), palette, {}); });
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
  constexpr Serialisation kRos1 = Serialisation::kRos1;
  writeRos1Bag(folder / "seed",
               {imageInFrame(kRos1, "/device_0/sensor_0/Infrared_1/image/data", ""),
                cameraInfo(kRos1, "/device_0/sensor_0/Infrared_1/info/camera_info"),
                {"/device_0/sensor_0/Infrared_1/tf/0", "geometry_msgs/Transform", 1,
                 MessageWriter(kRos1).pose({}).bytes()}});
  FuzzSeeds seeds{readBytes(folder / "seed", UINT32_MAX)};
  for (const Compression compression : {Compression::kNone, Compression::kBz2, Compression::kLz4}) {
    writeRos1Bag(folder / "seed", everySensor(Serialisation::kRos1, 2), compression, 2000);
    seeds.push_back(readBytes(folder / "seed", UINT32_MAX));
  }
  return seeds;
}

FuzzSeeds mcapSeeds(const fs::path& /*folder*/) {
  Messages messages = everySensor(Serialisation::kCdr, 2);
  messages[1].bytes = bench::pack(Compression::kZstd, messages[1].bytes);
  Messages placed = px4Messages(16, kRecordingStart);
  placed.push_back(px4NestedFix(kRecordingStart));
  placed.push_back(staticTransforms(Serialisation::kCdr,
                                    {{"base_link", "frame", {}}, {"frame", "optical", {}}}));
  std::ranges::copy(everySensor(Serialisation::kCdr, 1), std::back_inserter(placed));
  return {mcapOf(placed, Compression::kNone, 0),
          mcapOf(messages, Compression::kNone, 0),
          mcapOf(messages, Compression::kNone, 2000),
          mcapOf(messages, Compression::kLz4, 2000),
          mcapOf(messages, Compression::kZstd, 2000),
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
    for (const char* encoding : {"bgr8", "bayer_rggb16", "yuv422", "rgba16", "16SC1", "32FC1"})
      messages.push_back(
          rawImage(serialisation, "", 1, encoding, {3, 2, 24}, std::string(48, 'x')));
    messages.push_back(
        {"", "sensor_msgs/CompressedImage", 0,
         MessageWriter(serialisation, 1).text("bayer_rggb8; pgm").data("P5 2 2 255 abcd").bytes()});
    messages.push_back(
        staticTransforms(serialisation, {{"base", "link", {}}, {"link", "optical", {}}}));
    for (const char* type : kVideoMessageTypes) {
      if (serialisation == Serialisation::kCdr)
        messages.push_back(videoMessage(type, 1, std::string("\0\0\1\x67\0\0\0\1\x65x", 10)));
    }
    for (const RecordedMessage& message : messages) {
      if (const std::optional<RosType> type =
              rosTypeOf({message.topic, message.type, serialisation}))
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

FuzzSeeds dataFlashSeeds(const fs::path& /*folder*/) {
  std::string raw = dataFlashFormat(1, 20, "GYR1", "Qfff", "SampleUS,GyrX,GyrY,GyrZ") +
                    dataFlashFormat(2, 20, "ACC1", "Qfff", "SampleUS,AccX,AccY,AccZ") +
                    dataFlashFormat(3, 7, "RFND", "ICB", "TimeMS,Dist1,Orient1");
  for (std::uint64_t time = 1000; time < 5000; time += 1000) {
    for (const std::uint8_t type : std::array<std::uint8_t, 2>{1, 2})
      raw += dataFlashMessage(type, time + type, std::array{1.0F, 2.0F, 3.0F});
  }
  return {dataFlashFlight(), raw + dataFlashMessage(3, 5U, std::uint16_t{250}, std::uint8_t{25})};
}

FuzzSeeds px4Seeds(const fs::path& /*folder*/) {
  Messages messages = px4Messages(14, kRecordingStart);
  std::ranges::copy(px4Messages(16, kRecordingStart), std::back_inserter(messages));
  messages.push_back(px4NestedFix(kRecordingStart));
  FuzzSeeds seeds;
  for (const RecordedMessage& message : messages)
    seeds.push_back(message.type + '\0' + message.definition + '\0' + message.bytes);
  return seeds;
}

FuzzSeeds flirSeeds(const fs::path& /*folder*/) {
  return {flirSegments(3, 2, "abcdefghijkl"), flirSegments(3, 2, encodePng(Image(3, 2, 16)), 100)};
}

constexpr std::array<FuzzTarget, 9> kFuzzTargets{{{"ros1", fuzzLog, ros1Seeds},
                                                  {"mcap", fuzzLog, mcapSeeds},
                                                  {"sqlite", fuzzLog, sqliteSeeds},
                                                  {"ulog", fuzzLog, ulogSeeds},
                                                  {"dataflash", fuzzLog, dataFlashSeeds},
                                                  {"message", fuzzMessage, messageSeeds},
                                                  {"px4", fuzzPx4, px4Seeds},
                                                  {"flir", fuzzFlir, flirSeeds},
                                                  {"image", fuzzImage, imageSeeds}}};

}  // namespace

std::span<const FuzzTarget> fuzzTargets() { return kFuzzTargets; }

}  // namespace boresight::test
