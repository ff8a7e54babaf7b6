#include <opencv2/imgcodecs.hpp>

#include "io/codecs/image_file.h"
#include "tests/support/devices.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

std::string encodedByOpenCv(const std::string& ending, const cv::Mat& picture) {
  std::vector<std::uint8_t> bytes;
  cv::imencode(ending, picture, bytes);
  return {bytes.begin(), bytes.end()};
}

Image decodedFile(const std::string& bytes) {
  std::optional<Palette> palette;
  return decodeImage(bytes, palette, {});
}

TEST(ThermalFiles, ARadiometricJpegGivesItsCountsInEitherByteOrder) {
  Image counts(20, 16, 16);
  for (std::size_t i = 0; i < counts.pixels.size(); ++i)
    counts.pixels[i] = static_cast<std::uint16_t>(14'000 + 3 * i);
  Image swapped = counts;
  for (std::uint16_t& pixel : swapped.pixels)
    pixel = static_cast<std::uint16_t>(pixel << 8U | pixel >> 8U);
  const std::string picture =
      encodedByOpenCv(".jpg", cv::Mat(32, 40, CV_8UC3, cv::Scalar(9, 9, 9)));
  const auto with = [&](const std::string& segments) {
    return std::string(picture).insert(2, segments);
  };
  const std::string plain(reinterpret_cast<const char*>(counts.pixels.data()),
                          2 * counts.pixels.size());
  for (const std::string& data : {plain, encodePng(counts), encodePng(swapped)})
    EXPECT_EQ(decodedFile(with(flirSegments(20, 16, data, 200))), counts);
  EXPECT_THAT(errorOf([&] { decodedFile(with(flirSegments(20, 16, plain, 200).substr(212))); }),
              HasSubstr("a segment is missing"));
  EXPECT_EQ(decodedFile(picture).width, 40);
}

TEST(ThermalFiles, TiffsOfTemperaturesAndOfSignedCountsAreRead) {
  EXPECT_THAT(decodedFile(encodedByOpenCv(".tiff", cv::Mat(4, 4, CV_32F, 20.0))).pixels,
              ::testing::Each(29315));
  EXPECT_THAT(decodedFile(encodedByOpenCv(".tiff", cv::Mat(4, 4, CV_16S, -8.0))).pixels,
              ::testing::Each(32760));
}

}  // namespace
}  // namespace boresight::test
