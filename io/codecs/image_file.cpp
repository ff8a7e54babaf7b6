#include "io/codecs/image_file.h"

#include <cstring>
#include <memory>
#include <sstream>

#include <fmt/core.h>
#include <spng.h>
#include <tiffio.h>
#include <turbojpeg.h>

#include "core/base/error.h"
#include "core/text/files.h"
#include "io/binary/byte_reader.h"
#include "io/codecs/flir_jpeg.h"
#include "io/codecs/jpeg_markers.h"
#include "io/codecs/png_rows.h"
#include "io/codecs/thermal_samples.h"

namespace boresight {
namespace {

constexpr std::uintmax_t kLargestImageFile = 1U << 29U;
constexpr std::int64_t kMostPixels = 1U << 26U;

/// Carries a codec's own message; decodeImage adds the place and the remedy.
struct Undecodable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

Image allocateImage(std::int64_t width, std::int64_t height, int bit_depth) {
  if (!isImageSize(width, height)) {
    throw Undecodable(fmt::format("{} x {} pixels is {}", width, height, kPastImageLimits));
  }
  return {static_cast<int>(width), static_cast<int>(height), bit_depth};
}

/// From interleaved samples; three or more channels are weighted as in ITU-R BT.601.
template <typename Sample>
void toGrey(const Sample* samples, std::size_t channels, std::size_t count, std::uint16_t* grey) {
  if (channels == 1) {
    std::copy_n(samples, count, grey);
    return;
  }
  for (std::size_t i = 0; i < count; ++i, samples += channels) {
    grey[i] = channels < 3
                  ? samples[0]
                  : static_cast<std::uint16_t>(
                        (299U * samples[0] + 587U * samples[1] + 114U * samples[2] + 500U) / 1000U);
  }
}

/// From samples of the image's depth, with the high byte first.
void fillFromBytes(std::span<const std::uint8_t> bytes, std::optional<Palette>& palette,
                   Image& image) {
  if (image.bit_depth == 8) {
    fillGrey(bytes, palette, image);
    return;
  }
  std::vector<std::uint16_t> samples(bytes.size() / 2);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = static_cast<std::uint16_t>(256 * bytes[2 * i] + bytes[2 * i + 1]);
  fillGrey(samples, palette, image);
}

using PngContext = std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)>;

void checkPng(int status) {
  if (status != 0) throw Undecodable(spng_strerror(status));
}

template <typename Sample>
void decodePngAs(spng_ctx* context, int format, std::size_t channels,
                 std::optional<Palette>& palette, Image& image) {
  std::vector<Sample> samples(channels * image.pixels.size());
  checkPng(spng_decode_image(context, samples.data(), samples.size() * sizeof(Sample), format, 0));
  fillGrey(samples, palette, image);
}

Image decodePng(std::string_view bytes, std::optional<Palette>& palette) {
  const PngContext context(spng_ctx_new(0), &spng_ctx_free);
  checkPng(spng_set_png_buffer(context.get(), bytes.data(), bytes.size()));
  spng_ihdr header{};
  checkPng(spng_get_ihdr(context.get(), &header));
  Image image = allocateImage(header.width, header.height, header.bit_depth == 16 ? 16 : 8);
  const bool grey = header.color_type == SPNG_COLOR_TYPE_GRAYSCALE;
  const bool plain_rows = (grey || header.color_type == SPNG_COLOR_TYPE_TRUECOLOR) &&
                          header.bit_depth >= 8 && header.interlace_method == SPNG_INTERLACE_NONE;
  const std::size_t pixel_bytes = std::size_t{grey ? 1U : 3U} * header.bit_depth / 8;
  if (const auto rows = plain_rows ? inflatePngRows(bytes, header.width, header.height, pixel_bytes)
                                   : std::nullopt) {
    fillFromBytes(*rows, palette, image);
  } else if (image.bit_depth == 16) {
    decodePngAs<std::uint16_t>(context.get(), grey ? SPNG_FMT_PNG : SPNG_FMT_RGBA16, grey ? 1 : 4,
                               palette, image);
  } else {
    decodePngAs<std::uint8_t>(context.get(), grey ? SPNG_FMT_G8 : SPNG_FMT_RGB8, grey ? 1 : 3,
                              palette, image);
  }
  return image;
}

std::optional<Image> decodeFlirCounts(std::string_view jpeg) {
  std::optional<FlirCounts> counts;
  try {
    counts = findFlirCounts(jpeg);
  } catch (const Malformed& fault) {
    throw Undecodable(fmt::format("its radiometric data is damaged: {}", fault.what()));
  }
  if (!counts) return std::nullopt;
  std::optional<Palette> palette;
  Image image = counts->isPng() ? decodePng(counts->bytes, palette)
                                : allocateImage(counts->width, counts->height, 16);
  if (!counts->isPng())
    std::memcpy(image.pixels.data(), counts->bytes.data(), counts->bytes.size());
  if (image.bit_depth == 16) chooseByteOrder(image);
  return image;
}

Image decodeJpeg(std::string_view bytes, std::optional<Palette>& palette) {
  if (std::optional<Image> counts = decodeFlirCounts(bytes)) return std::move(*counts);
  const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), &tjDestroy);
  const auto check = [&](int status) {
    if (status == 0) return;
    const bool warning = tjGetErrorCode(decoder.get()) == TJERR_WARNING;
    const std::string message = tjGetErrorStr2(decoder.get());
    if (!warning || !isHarmlessJpegWarning(message, bytes)) throw Undecodable(message);
  };
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int colour_space = 0;
  check(tjDecompressHeader3(decoder.get(), data, bytes.size(), &width, &height, &subsampling,
                            &colour_space));
  Image image = allocateImage(width, height, 8);
  const bool grey = palette == Palette::kNatural || colour_space == TJCS_GRAY;
  std::vector<std::uint8_t> samples((grey ? 1 : 3) * image.pixels.size());
  check(tjDecompress2(decoder.get(), data, bytes.size(), samples.data(), width, 0, height,
                      grey ? TJPF_GRAY : TJPF_RGB, TJFLAG_ACCURATEDCT | TJFLAG_LIMITSCANS));
  fillGrey(samples, palette, image);
  return image;
}

template <typename Sample>
std::vector<Sample> readTiffRows(TIFF* tiff, std::size_t channels, const Image& image) {
  const std::size_t length = channels * image.width;
  std::vector<Sample> row(std::max(length, static_cast<std::size_t>(TIFFScanlineSize(tiff))));
  std::vector<Sample> samples;
  for (int y = 0; y < image.height; ++y) {
    if (TIFFReadScanline(tiff, row.data(), y) < 0)
      throw Undecodable(fmt::format("row {} cannot be read", y));
    samples.insert(samples.end(), row.data(), row.data() + length);
  }
  return samples;
}

/// Bytes in memory, as libtiff reads a file.
struct TiffSource {
  std::string_view bytes;
  toff_t position = 0;

  static tmsize_t read(thandle_t handle, void* into, tmsize_t size) {
    TiffSource& source = *static_cast<TiffSource*>(handle);
    if (source.position > source.bytes.size()) return 0;
    const std::size_t copied = source.bytes.copy(static_cast<char*>(into), size, source.position);
    source.position += copied;
    return static_cast<tmsize_t>(copied);
  }
  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    TiffSource& source = *static_cast<TiffSource*>(handle);
    if (whence == SEEK_SET) source.position = 0;
    if (whence == SEEK_END) source.position = source.bytes.size();
    return source.position += offset;
  }
  static toff_t size(thandle_t handle) { return static_cast<TiffSource*>(handle)->bytes.size(); }
};

Image decodeTiff(std::string_view bytes, std::optional<Palette>& palette) {
  TiffSource source{bytes};
  const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
      TIFFOpenOptionsAlloc(), &TIFFOpenOptionsFree);
  TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), kLargestImageFile);
  const auto quiet = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), quiet, nullptr);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), quiet, nullptr);
  const std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff(
      TIFFClientOpenExt(
          "image", "rm", &source, TiffSource::read, TiffSource::read, TiffSource::seek,
          [](thandle_t) { return 0; }, TiffSource::size, nullptr, nullptr, options.get()),
      &TIFFClose);
  if (!tiff) throw Undecodable("its TIFF directory is damaged");
  const auto field = [&](ttag_t tag, auto value) {
    TIFFGetFieldDefaulted(tiff.get(), tag, &value);
    return value;
  };
  const std::uint16_t bits = field(TIFFTAG_BITSPERSAMPLE, std::uint16_t{});
  const std::uint16_t channels = field(TIFFTAG_SAMPLESPERPIXEL, std::uint16_t{});
  const std::uint16_t photometric =
      field(TIFFTAG_PHOTOMETRIC, std::uint16_t{PHOTOMETRIC_MINISBLACK});
  const std::uint16_t format = field(TIFFTAG_SAMPLEFORMAT, std::uint16_t{});
  const bool real = format == SAMPLEFORMAT_IEEEFP && bits == 32 && channels == 1;
  const bool is_signed = format == SAMPLEFORMAT_INT && bits == 16 && channels == 1;
  const bool is_unsigned = format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16);
  if ((!real && !is_signed && !is_unsigned) || channels < 1 || channels > 4 ||
      TIFFIsTiled(tiff.get()) != 0 || photometric > PHOTOMETRIC_RGB ||
      (channels > 1 && field(TIFFTAG_PLANARCONFIG, std::uint16_t{}) != PLANARCONFIG_CONTIG)) {
    throw Undecodable(
        "only TIFF in strips is read: grey or RGB of 8 or 16 bits, or grey of 32-bit floats");
  }
  Image image = allocateImage(field(TIFFTAG_IMAGEWIDTH, std::uint32_t{}),
                              field(TIFFTAG_IMAGELENGTH, std::uint32_t{}), bits == 8 ? 8 : 16);
  if (bits == 8) fillGrey(readTiffRows<std::uint8_t>(tiff.get(), channels, image), palette, image);
  if (bits == 16)
    fillGrey(readTiffRows<std::uint16_t>(tiff.get(), channels, image), palette, image);
  if (is_signed) shiftSignedSamples(image);
  if (real && !fillFromReals(readTiffRows<float>(tiff.get(), 1, image), image))
    throw Undecodable("it has holes, as a depth map has");
  if (photometric == PHOTOMETRIC_MINISWHITE) {
    for (std::uint16_t& pixel : image.pixels)
      pixel = static_cast<std::uint16_t>((1U << image.bit_depth) - 1U - pixel);
  }
  return image;
}

/// PGM, or with three channels PPM.
Image decodePgm(std::string_view bytes, std::size_t channels, std::optional<Palette>& palette) {
  std::istringstream header(std::string(bytes.substr(0, 4096)));
  header.ignore(2);
  const auto number = [&] {
    while ((header >> std::ws).peek() == '#') header.ignore(4096, '\n');
    std::int64_t value = 0;
    if (!(header >> value)) throw Undecodable("its PGM header is damaged");
    return value;
  };
  const std::int64_t width = number();
  const std::int64_t height = number();
  const std::size_t size = number() > 255 ? 2 : 1;
  if (isImageSize(width, height) && std::ssize(bytes) < width * height)
    throw Undecodable("it is cut short");
  Image image = allocateImage(width, height, 8 * static_cast<int>(size));
  const auto start = static_cast<std::size_t>(header.tellg()) + 1;
  const std::size_t count = channels * image.pixels.size();
  if (!header.good() || bytes.size() < start + size * count) throw Undecodable("it is cut short");
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data()) + start;
  fillFromBytes({data, size * count}, palette, image);
  return image;
}

/// Uncompressed, of 8 (with a colour table), 24 or 32 bits, as machine-vision cameras save it.
Image decodeBmp(std::string_view bytes, std::optional<Palette>& palette) {
  const auto field = [&](std::size_t at, std::size_t size) {
    if (at + size > bytes.size()) throw Undecodable("it is cut short");
    std::uint32_t value = 0;
    while (size-- > 0) value = value << 8U | static_cast<std::uint8_t>(bytes[at + size]);
    return value;
  };
  const std::size_t step = field(28, 2) / 8;
  const bool usual_masks = field(30, 4) == 3 && step == 4 && field(54, 4) == 0xFF0000;
  if (field(14, 4) < 40 || (field(30, 4) != 0 && !usual_masks) ||
      (step != 1 && step != 3 && step != 4))
    throw Undecodable("only uncompressed BMP of 8, 24 or 32 bits is read");
  // Negative if stored top-down.
  const std::int64_t rows = static_cast<std::int32_t>(field(22, 4));
  if (std::ssize(bytes) < field(18, 4) * std::abs(rows)) throw Undecodable("it is cut short");
  Image image = allocateImage(field(18, 4), std::abs(rows), 8);
  const std::size_t stride = (step * image.width + 3) / 4 * 4;
  const std::size_t table = std::size_t{14} + field(14, 4);
  std::vector<std::uint8_t> samples;
  for (int y = 0; y < image.height; ++y) {
    const std::size_t start = field(10, 4) + stride * (rows < 0 ? y : image.height - 1 - y);
    for (std::size_t at = start; at < start + step * image.width; at += step) {
      const std::uint32_t colour = field(step == 1 ? table + std::size_t{4} * field(at, 1) : at, 3);
      for (const unsigned shift : {16U, 8U, 0U})
        samples.push_back(static_cast<std::uint8_t>(colour >> shift));
    }
  }
  fillGrey(samples, palette, image);
  return image;
}

}  // namespace

bool isImageSize(std::int64_t width, std::int64_t height) {
  return width >= 1 && height >= 1 && width <= kLargestImageSide && height <= kLargestImageSide &&
         width * height <= kMostPixels;
}

void checkImageSize(int width, int height, const std::string& camera, const Place& place) {
  if (isImageSize(width, height)) return;
  throw Error(place,
              fmt::format("the images of {} are {} x {}, which is {}", camera, width, height,
                          kPastImageLimits),
              "Use a lower resolution");
}

void fillGrey(std::span<const std::uint16_t> samples, std::optional<Palette>& palette,
              Image& image) {
  if (!palette && samples.size() >= 3 * image.pixels.size()) palette = Palette::kNatural;
  toGrey(samples.data(), samples.size() / image.pixels.size(), image.pixels.size(),
         image.pixels.data());
}

void fillGrey(std::span<const std::uint8_t> samples, std::optional<Palette>& palette,
              Image& image) {
  const std::size_t channels = samples.size() / image.pixels.size();
  if (!palette) palette = guessPalette(samples, channels);
  if (palette == Palette::kNatural || channels < 3) {
    toGrey(samples.data(), channels, image.pixels.size(), image.pixels.data());
    return;
  }
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    const std::uint8_t* colour = &samples[i * channels];
    image.pixels[i] = rainbowLevel(colour[0], colour[1], colour[2]);
  }
}

Image readImageFile(const std::filesystem::path& file) {
  std::optional palette = Palette::kNatural;
  return readImageFile(file, palette);
}

Image readImageFile(const std::filesystem::path& file, std::optional<Palette>& palette) {
  return decodeImage(readBytes(file, kLargestImageFile), palette, inFile(file));
}

Image decodeImage(std::string_view bytes, std::optional<Palette>& palette, const Place& origin) {
  try {
    if (bytes.starts_with("\x89PNG")) return decodePng(bytes, palette);
    if (bytes.starts_with("\xFF\xD8")) return decodeJpeg(bytes, palette);
    if (bytes.starts_with("II") || bytes.starts_with("MM")) return decodeTiff(bytes, palette);
    if (bytes.starts_with("BM")) return decodeBmp(bytes, palette);
    if (bytes.starts_with("P5")) return decodePgm(bytes, 1, palette);
    if (bytes.starts_with("P6")) return decodePgm(bytes, 3, palette);
    throw Undecodable(bytes.empty() ? "the file is empty"
                                    : "it is not PNG, JPEG, TIFF, BMP, or binary PGM or PPM");
  } catch (const Undecodable& error) {
    throw Error(origin, fmt::format("the image cannot be decoded ({})", error.what()),
                "Copy it again from the recorder");
  }
}

std::string encodePng(const Image& image) {
  const PngContext context(spng_ctx_new(SPNG_CTX_ENCODER), &spng_ctx_free);
  std::string bytes;
  const auto append = [](spng_ctx*, void* target, void* data, std::size_t size) {
    static_cast<std::string*>(target)->append(static_cast<const char*>(data), size);
    return 0;
  };
  checkPng(spng_set_png_stream(context.get(), append, &bytes));
  // Sensor noise hardly compresses, so the quickest setting costs little.
  checkPng(spng_set_option(context.get(), SPNG_IMG_COMPRESSION_LEVEL, 1));
  checkPng(spng_set_option(context.get(), SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_UP));
  spng_ihdr header{};
  header.width = image.width;
  header.height = image.height;
  header.bit_depth = static_cast<std::uint8_t>(image.bit_depth);
  checkPng(spng_set_ihdr(context.get(), &header));
  const auto encode = [&](const auto& samples) {
    checkPng(spng_encode_image(context.get(), samples.data(), samples.size() * sizeof(samples[0]),
                               SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE));
  };
  if (image.bit_depth == 16) {
    encode(image.pixels);
  } else {
    encode(std::vector<std::uint8_t>(image.pixels.begin(), image.pixels.end()));
  }
  return bytes;
}

}  // namespace boresight
