#include "io/codecs/image_file.h"

#include <numeric>

#include <spng.h>
#include <tiffio.h>
#include <turbojpeg.h>

#include "core/base/random.h"
#include "io/codecs/png_rows.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/recordings.h"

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

/// `bytes` are the rows as the file holds them.
std::string pngOf(spng_ihdr header, int filters, const std::vector<std::uint8_t>& bytes) {
  const std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)> context(spng_ctx_new(SPNG_CTX_ENCODER),
                                                                    &spng_ctx_free);
  spng_set_option(context.get(), SPNG_ENCODE_TO_BUFFER, 1);
  spng_set_option(context.get(), SPNG_FILTER_CHOICE, filters);
  spng_set_ihdr(context.get(), &header);
  EXPECT_EQ(spng_encode_image(context.get(), bytes.data(), bytes.size(), SPNG_FMT_RAW,
                              SPNG_ENCODE_FINALIZE),
            0);
  std::size_t size = 0;
  int status = 0;
  const std::unique_ptr<void, decltype(&std::free)> file(
      spng_get_png_buffer(context.get(), &size, &status), &std::free);
  return {static_cast<const char*>(file.get()), size};
}

TEST(ImageFile, PngRowsOfEveryFilterAreThoseThatLibspngWrote) {
  Random random(1);
  for (const int filters :
       {SPNG_FILTER_CHOICE_NONE, SPNG_FILTER_CHOICE_SUB, SPNG_FILTER_CHOICE_UP,
        SPNG_FILTER_CHOICE_AVG, SPNG_FILTER_CHOICE_PAETH, SPNG_FILTER_CHOICE_ALL}) {
    for (const std::size_t pixel_bytes : {1, 2, 3, 6}) {
      spng_ihdr header{};
      header.width = static_cast<std::uint32_t>(1 + random.bits() % 90);
      header.height = static_cast<std::uint32_t>(1 + random.bits() % 90);
      header.bit_depth = pixel_bytes % 2 == 0 ? 16 : 8;
      header.color_type = pixel_bytes < 3 ? SPNG_COLOR_TYPE_GRAYSCALE : SPNG_COLOR_TYPE_TRUECOLOR;
      std::vector<std::uint8_t> bytes(pixel_bytes * header.width * header.height);
      // Few levels make the ties that Paeth's rule must break.
      for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random.bits() % 6 * 51);
      std::string file = pngOf(header, filters, bytes);
      EXPECT_EQ(inflatePngRows(file, header.width, header.height, pixel_bytes), bytes) << filters;

      std::optional palette = Palette::kNatural;
      const Image plain = decodeImage(file, palette, {});
      header.interlace_method = SPNG_INTERLACE_ADAM7;
      EXPECT_TRUE(decodeImage(pngOf(header, filters, bytes), palette, {}) == plain) << filters;
      file[file.find("IDAT") + 8] ^= 1;
      EXPECT_THAT(errorOf([&] { std::ignore = decodeImage(file, palette, {}); }),
                  HasSubstr("cannot be decoded"));
    }
  }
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

TEST(ImageFile, AWebcamsPaddingIsHarmlessButHidesNoCut) {
  Scratch scratch;
  const std::string clean = encodeJpeg(ramp(8));
  const std::vector<std::uint16_t> pixels = readImageFile(scratch.write("a", clean)).pixels;
  const std::string in_header = std::string(clean).insert(clean.find("\xFF\xDB"), "abc");
  for (const std::string& padded :
       {in_header, std::string(clean).insert(clean.size() - 2, 300, '\0')})
    EXPECT_EQ(readImageFile(scratch.write("a", padded)).pixels, pixels);
  for (const std::string& damaged : {in_header.substr(0, in_header.size() - 40),
                                     std::string(clean).insert(clean.size() - 90, 300, '\x11')})
    EXPECT_THAT(errorOf([&] { std::ignore = readImageFile(scratch.write("a", damaged)); }),
                HasSubstr("cannot be decoded"));
}

TEST(ImageFile, APhotoWithARotationTagIsReadAsStoredWithANote) {
  for (const std::uint16_t orientation : std::array<std::uint16_t, 2>{1, 6}) {
    Scratch scratch;
    scratch.write("1.jpg", encodeJpeg(ramp(8)));
    scratch.write("2.jpg", encodeJpeg(ramp(8)).insert(2, exifSegment(orientation)));
    const std::shared_ptr<const Log> log = openLog(scratch.path());
    EXPECT_EQ(log->readImage(0, 1).width, 40);
    EXPECT_EQ(std::ranges::count(log->index().notices, "rotation_tag", &Finding::kind),
              orientation == 1 ? 0 : 1);
  }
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
