#include "io/bag/ros_image.h"

#include <opencv2/imgproc.hpp>

#include "core/base/random.h"
#include "io/codecs/image_file.h"
#include "tests/support/files.h"
#include "tests/support/recordings.h"

namespace boresight::test {
namespace {

using Levels = std::vector<std::uint16_t>;

Image decodedMessage(RosType type, const std::string& bytes,
                     Serialisation serialisation = Serialisation::kCdr) {
  std::optional palette = Palette::kNatural;
  return readRosImage(type, MessageReader(bytes, serialisation), palette, {});
}

Image decodedRaw(const std::string& encoding, const std::array<std::uint32_t, 3>& shape,
                 const std::string& data, bool big_endian = false) {
  return decodedMessage(
      RosType::kImage,
      rawImage(Serialisation::kCdr, "", 1, encoding, shape, data, big_endian).bytes);
}

TEST(RosImage, DepthByteOrderAndPadding) {
  EXPECT_EQ(decodedRaw("mono8", {2, 2, 3}, "\1\2?\3\4?").pixels, (Levels{1, 2, 3, 4}));
  EXPECT_EQ(decodedRaw("16UC1", {1, 2, 3}, "\1\2?\3\4?").pixels, (Levels{0x201, 0x403}));
  EXPECT_EQ(decodedRaw("mono16", {2, 1, 4}, "\1\2\3\4", true).pixels, (Levels{0x102, 0x304}));
  EXPECT_EQ(decodedRaw("mono16", {2, 1, 4}, "\1\2\3\4").bit_depth, 16);
  EXPECT_EQ(decodedRaw("yuv422", {2, 1, 4}, "u\1v\2").pixels, (Levels{1, 2}));
  EXPECT_EQ(decodedRaw("yuv422_yuy2", {2, 1, 4}, "\1u\2v").pixels, (Levels{1, 2}));
  EXPECT_THROW(decodedRaw("mono8", {2, 2, 1}, "abcd"), Malformed);
  EXPECT_THROW(decodedRaw("mono8", {2, 2, 2}, "abc"), Malformed);
  EXPECT_THROW(decodedRaw("64FC1", {1, 1, 8}, "abcdefgh"), Malformed);
}

TEST(RosImage, ColourIsGreyAsOpenCvMakesIt) {
  Random random(3);
  for (const auto& [encoding, code] : {std::pair("rgb8", cv::COLOR_RGB2GRAY),
                                       {"bgr8", cv::COLOR_BGR2GRAY},
                                       {"bgra8", cv::COLOR_BGRA2GRAY}}) {
    const std::uint32_t channels = code == cv::COLOR_BGRA2GRAY ? 4 : 3;
    std::string data(std::size_t{50} * channels, '\0');
    for (char& sample : data) sample = static_cast<char>(random.bits());
    cv::Mat1b grey;
    cv::cvtColor(cv::Mat(1, 50, CV_8UC(static_cast<int>(channels)), data.data()), grey, code);
    const Image image = decodedRaw(encoding, {50, 1, 50 * channels}, data);
    for (int x = 0; x < 50; ++x) EXPECT_NEAR(image.pixels[x], grey(x), 1) << encoding;
  }
}

TEST(RosImage, AMosaicLosesItsPatternAndDoesNotMove) {
  // A ramp, seen through red, green and blue filters that add 40, 20 and 0.
  std::string mosaic;
  for (int y = 0; y < 6; ++y) {
    for (int x = 0; x < 8; ++x)
      mosaic += static_cast<char>(4 * x + 8 * y + 40 - 20 * (x % 2 + y % 2));
  }
  const Image image = decodedRaw("bayer_rggb8", {8, 6, 8}, mosaic);
  for (int y = 1; y < 5; ++y) {
    for (int x = 1; x < 7; ++x) EXPECT_EQ(image.row(y)[x], 4 * x + 8 * y + 20);
  }
}

TEST(RosImage, SignedAndRealSamplesKeepTheirOrderOnOneScale) {
  EXPECT_EQ(decodedRaw("16SC1", {2, 1, 4}, bytesOf(std::array<std::int16_t, 2>{-1, 1})).pixels,
            (Levels{32767, 32769}));
  const auto reals = [](float a, float b) {
    return decodedRaw("32FC1", {2, 1, 8}, bytesOf(std::array{a, b})).pixels;
  };
  EXPECT_EQ(reals(-10.0F, 36.6F), (Levels{26315, 30975}));
  EXPECT_EQ(reals(263.15F, 309.75F), (Levels{26315, 30975}));
  EXPECT_EQ(reals(7000.4F, 1e9F), (Levels{7000, 65535}));
  EXPECT_EQ(reals(0.2F, 1.0F), (Levels{13107, 65535}));
  EXPECT_THROW(reals(2.0F, NAN), Malformed);
}

TEST(RosImage, CompressedKeepsSixteenBits) {
  Image image(3, 2, 16);
  image.pixels = {1, 300, 65535, 4, 5, 6};
  const std::string bytes = MessageWriter(Serialisation::kRos1, 1)
                                .text("mono16; png compressed")
                                .data(encodePng(image))
                                .bytes();
  EXPECT_EQ(decodedMessage(RosType::kCompressedImage, bytes, Serialisation::kRos1), image);
}

TEST(RosImage, BigEndianCdrIsRead) {
  const std::string bytes(
      "\0\0\0\0"
      "\0\0\0\2"
      "\0\0\0\3"
      "\0\0\0\1"
      "\0???"
      "\x40\x04\0\0\0\0\0\0",
      28);
  MessageReader message(bytes, Serialisation::kCdr);
  EXPECT_EQ(message.header(), 2 * kSecond + 3);
  EXPECT_EQ(message.read<double>(), 2.5);
}

}  // namespace
}  // namespace boresight::test
