#include "io/bag/ros_image.h"

#include <cstring>

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/codecs/image_file.h"
#include "io/codecs/thermal_samples.h"

namespace boresight {
namespace {

struct PixelLayout {
  std::string_view encoding;
  std::size_t bytes;  ///< The size of one sample.
  std::size_t channels;
  bool blue_first = false;
  int luma = -1;  ///< The one channel to take, if the others are only colour.
};

// The planar ones begin with a whole plane of luma.
constexpr std::array<PixelLayout, 25> kPixelLayouts{{
    {"mono8", 1, 1},
    {"8uc1", 1, 1},
    {"mono16", 2, 1},
    {"16uc1", 2, 1},
    {"16sc1", 2, 1},
    {"32fc1", 4, 1},
    {"y8", 1, 1},
    {"y16", 2, 1},
    {"rgb8", 1, 3},
    {"rgba8", 1, 4},
    {"rgb16", 2, 3},
    {"rgba16", 2, 4},
    {"bgr8", 1, 3, true},
    {"bgra8", 1, 4, true},
    {"bgr16", 2, 3, true},
    {"bgra16", 2, 4, true},
    {"8uc3", 1, 3, true},
    {"8uc4", 1, 4, true},
    {"yuv422", 1, 2, false, 1},
    {"uyvy", 1, 2, false, 1},
    {"yuv422_yuy2", 1, 2, false, 0},
    {"yuyv", 1, 2, false, 0},
    {"nv12", 1, 1},
    {"nv21", 1, 1},
    {"nv24", 1, 1},
}};

PixelLayout layoutOf(const std::string& encoding) {
  if (encoding.starts_with("bayer_")) return {"bayer", encoding.ends_with("16") ? 2U : 1U, 1};
  const auto* const found = std::ranges::find(kPixelLayouts, encoding, &PixelLayout::encoding);
  if (found == kPixelLayouts.end())
    throw Malformed("its encoding is " + excerpt(encoding) +
                    ", not grey, colour or Bayer at 8 or 16 bits, or 32FC1");
  return *found;
}

template <typename Sample>
void fillFromRows(std::string_view data, std::size_t step, const PixelLayout& layout,
                  bool big_endian, std::optional<Palette>& palette, Image& image) {
  const std::size_t length = layout.channels * image.width;
  std::vector<Sample> samples(length * image.height);
  for (int y = 0; y < image.height; ++y)
    std::memcpy(&samples[y * length], &data[y * step], length * sizeof(Sample));
  if (sizeof(Sample) == 2 && big_endian) {
    for (Sample& sample : samples) sample = static_cast<Sample>(sample << 8U | sample >> 8U);
  }
  for (std::size_t i = 0; layout.blue_first && i < samples.size(); i += layout.channels)
    std::swap(samples[i], samples[i + 2]);
  if (layout.luma >= 0) {
    for (std::size_t i = 0; i < image.pixels.size(); ++i) samples[i] = samples[2 * i + layout.luma];
    samples.resize(image.pixels.size());
  }
  fillGrey(samples, palette, image);
}

void fillFromRealRows(std::string_view data, std::size_t step, bool big_endian, Image& image) {
  std::vector<float> samples;
  samples.reserve(image.pixels.size());
  for (int y = 0; y < image.height; ++y) {
    ByteReader row(data.substr(y * step));
    for (int x = 0; x < image.width; ++x)
      samples.push_back(row.read<float>(big_endian ? std::endian::big : std::endian::little));
  }
  if (!fillFromReals(samples, image)) throw Malformed("it has holes, as a depth map has");
}

/// The 3 x 3 binomial filter gives (red + 2 green + blue) / 4 at every pixel of any Bayer pattern,
/// without shifting the image. Mirroring at the border preserves the pattern.
Image greyOfMosaic(const Image& mosaic) {
  if (mosaic.width < 2 || mosaic.height < 2) return mosaic;
  const auto mirrored = [](int at, int size) { return at < size ? std::abs(at) : size - 2; };
  Image grey(mosaic.width, mosaic.height, mosaic.bit_depth);
  std::vector<std::uint32_t> sums(mosaic.width);
  for (int y = 0; y < mosaic.height; ++y) {
    const std::uint16_t* above = mosaic.row(mirrored(y - 1, mosaic.height));
    const std::uint16_t* below = mosaic.row(mirrored(y + 1, mosaic.height));
    for (int x = 0; x < mosaic.width; ++x) sums[x] = above[x] + 2U * mosaic.row(y)[x] + below[x];
    for (int x = 0; x < mosaic.width; ++x) {
      grey.row(y)[x] =
          static_cast<std::uint16_t>((sums[mirrored(x - 1, mosaic.width)] + 2 * sums[x] +
                                      sums[mirrored(x + 1, mosaic.width)] + 8) /
                                     16);
    }
  }
  return grey;
}

}  // namespace

Image readRosImage(RosType type, MessageReader message, std::optional<Palette>& palette,
                   const Place& origin) {
  message.header();
  if (type == RosType::kCompressedImage) {
    const std::string format = lowercase(message.text());
    if (format.find("compresseddepth") != std::string::npos) throw Malformed("it is a depth map");
    const Image image = decodeImage(message.bytes(), palette, origin);
    // A mosaic is compressed as it is, unless the format goes on to name a colour order.
    const bool mosaic =
        format.starts_with("bayer_") && !format.ends_with("bgr8") && !format.ends_with("rgb8");
    return mosaic ? greyOfMosaic(image) : image;
  }
  const std::uint64_t height = message.read<std::uint32_t>();
  const std::uint64_t width = message.read<std::uint32_t>();
  const PixelLayout layout = layoutOf(lowercase(message.text()));
  const bool big_endian = message.read<std::uint8_t>() != 0;
  const std::uint64_t step = message.read<std::uint32_t>();
  const std::string_view data = message.bytes();
  if (!isImageSize(static_cast<std::int64_t>(width), static_cast<std::int64_t>(height)))
    throw Malformed(fmt::format("{} x {} pixels is {}", width, height, kPastImageLimits));
  const std::uint64_t row = width * layout.channels * layout.bytes;
  if (step < row || data.size() < step * (height - 1) + row) {
    throw Malformed(fmt::format("{} bytes in rows of {} are too few for {} x {} pixels of {}",
                                data.size(), step, width, height, layout.encoding));
  }
  Image image(static_cast<int>(width), static_cast<int>(height), layout.bytes == 1 ? 8 : 16);
  if (layout.bytes == 1) {
    fillFromRows<std::uint8_t>(data, step, layout, big_endian, palette, image);
  } else if (layout.bytes == 2) {
    fillFromRows<std::uint16_t>(data, step, layout, big_endian, palette, image);
  } else {
    fillFromRealRows(data, step, big_endian, image);
  }
  if (layout.encoding == "16sc1") shiftSignedSamples(image);
  if (layout.encoding != "bayer") return image;
  palette = Palette::kNatural;
  return greyOfMosaic(image);
}

}  // namespace boresight
