#include <tiffio.h>

#include "io/codecs/image_file.h"
#include "tests/support/devices.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

template <typename Sample>
Image evenTiff(Sample value, int format) {
  const Scratch scratch;
  std::array<Sample, 4> row{value, value, value, value};
  TIFF* tiff = TIFFOpen((scratch / "a.tif").c_str(), "w");
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, 4);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, 4);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * sizeof(Sample)));
  TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, format);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  for (int y = 0; y < 4; ++y) TIFFWriteScanline(tiff, row.data(), y);
  TIFFClose(tiff);
  return readImageFile(scratch / "a.tif");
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
  const Scratch scratch;
  ASSERT_TRUE(
      shell("ffmpeg -v error -f lavfi -i color=s=40x32 -frames:v 1 '" + scratch / "a.jpg" + "'"));
  const std::string picture = readText(scratch / "a.jpg");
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
  EXPECT_THAT(evenTiff(20.0F, SAMPLEFORMAT_IEEEFP).pixels, ::testing::Each(29315));
  EXPECT_THAT(evenTiff(std::int16_t{-8}, SAMPLEFORMAT_INT).pixels, ::testing::Each(32760));
}

}  // namespace
}  // namespace boresight::test
