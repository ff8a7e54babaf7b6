#include "io/codecs/image_file.h"

#include <numeric>

#include <tiffio.h>
#include <turbojpeg.h>

#include "tests/support/files.h"

namespace boresight::test {
namespace {

Image ramp(int bit_depth) {
  Image image(40, 30, bit_depth);
  for (std::size_t i = 0; i < image.pixels.size(); ++i)
    image.pixels[i] =
        static_cast<std::uint16_t>((i % 40 + i / 40 * 4) * (bit_depth == 8 ? 1 : 401));
  return image;
}

std::string encodeJpeg(const Image& image) {
  const std::vector<unsigned char> grey(image.pixels.begin(), image.pixels.end());
  const std::unique_ptr<void, decltype(&tjDestroy)> encoder(tjInitCompress(), &tjDestroy);
  unsigned char* data = nullptr;
  unsigned long size = 0;
  tjCompress2(encoder.get(), grey.data(), image.width, 0, image.height, TJPF_GRAY, &data, &size,
              TJSAMP_GRAY, 100, 0);
  std::string bytes(data, data + size);
  tjFree(data);
  return bytes;
}

TEST(ImageFile, PngKeepsEveryBit) {
  Scratch scratch;
  for (const int depth : {8, 16})
    EXPECT_TRUE(readImageFile(scratch.write("a.png", encodePng(ramp(depth)))) == ramp(depth));
}

TEST(ImageFile, PgmIsBigEndian) {
  Scratch scratch;
  EXPECT_EQ(readImageFile(scratch.write("a", "P5\n# note\n2 1\n65535\n\x01\x02\xFF\x10")).pixels,
            (std::vector<std::uint16_t>{0x0102, 0xFF10}));
}

TEST(ImageFile, BmpAsAnotherProgramWritesIt) {
  Scratch scratch;
  Image image(7, 5, 8);
  std::iota(image.pixels.begin(), image.pixels.end(), 100);
  const std::string png = scratch.write("a.png", encodePng(image));
  for (const char* format : {"gray", "bgr24", "bgra"}) {
    const std::string bmp = scratch / fmt::format("{}.bmp", format);
    ASSERT_EQ(
        std::system(
            fmt::format("ffmpeg -v error -i '{}' -pix_fmt {} '{}'", png, format, bmp).c_str()),
        0);
    EXPECT_TRUE(readImageFile(bmp) == image) << format;
    const std::string cut =
        scratch.write("cut.bmp", readText(bmp).substr(0, readText(bmp).size() - 9));
    EXPECT_THAT(errorOf([&] { std::ignore = readImageFile(cut); }), HasSubstr("cut short"));
  }
}

TEST(ImageFile, TiffOfSixteenBits) {
  const Scratch scratch;
  Image image = ramp(16);
  TIFF* tiff = TIFFOpen((scratch / "a.tif").c_str(), "wb");
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, image.width);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, image.height);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  for (int y = 0; y < image.height; ++y) TIFFWriteScanline(tiff, image.row(y), y);
  TIFFClose(tiff);
  EXPECT_TRUE(readImageFile(scratch / "a.tif") == ramp(16));
}

TEST(ImageFile, JpegIsRecognisedByContent) {
  Scratch scratch;
  EXPECT_NEAR(readImageFile(scratch.write("a.png", encodeJpeg(ramp(8)))).row(20)[10], 90, 1);
}

TEST(ImageFile, OneCutShortIsNeverHalfRead) {
  Scratch scratch;
  for (const std::string& whole :
       {encodePng(ramp(16)), encodeJpeg(ramp(8)), "P5 40 30 255\n" + std::string(1200, 'x')}) {
    for (std::size_t size = 0; size + 30 < whole.size(); size += 7) {
      EXPECT_THAT(
          errorOf([&] { std::ignore = readImageFile(scratch.write("a", whole.substr(0, size))); }),
          HasSubstr("cannot be decoded"))
          << size;
    }
  }
  EXPECT_THAT(
      errorOf([&] { std::ignore = readImageFile(scratch.write("a", "P5 999999 999999 255\n")); }),
      HasSubstr("limit"));
}

}  // namespace
}  // namespace boresight::test
