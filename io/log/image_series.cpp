#include "io/log/image_series.h"

#include <algorithm>

#include <fmt/core.h>

#include "io/codecs/image_file.h"
#include "io/report/input_note.h"

namespace boresight {

// The first format that two pictures share, so that one odd or damaged file does not decide it.
void ImageSeries::probe(CameraStream& stream) {
  constexpr std::size_t kProbes = 12;
  std::vector<std::tuple<int, int, int, bool>> seen;
  std::exception_ptr failure;
  for (std::size_t number = 0; number < count(); number += 1 + count() / kProbes) {
    try {
      std::optional<Palette> palette;
      const Image image = decode(number, palette);
      seen.emplace_back(image.width, image.height, image.bit_depth, palette == Palette::kRainbow);
      if (std::ranges::count(seen, seen.back()) == 2) break;
    } catch (const Error&) {
      if (!failure) failure = std::current_exception();
    }
  }
  if (seen.empty()) std::rethrow_exception(failure);
  std::tie(stream.width, stream.height, stream.bit_depth, stream.false_colour) = seen.back();
}

Image ImageSeries::read(std::size_t number, const CameraStream& stream) const {
  std::optional palette = stream.false_colour ? Palette::kRainbow : Palette::kNatural;
  Image image = decode(number, palette);
  if (image.width != stream.width || image.height != stream.height ||
      image.bit_depth != stream.bit_depth) {
    throw Error(
        inFile(name(number)),
        fmt::format("the image is {} x {} at {} bits, but the others of {} are {} x {} at {} bits",
                    image.width, image.height, image.bit_depth, stream.name, stream.width,
                    stream.height, stream.bit_depth),
        "Keep one image format for the whole recording");
  }
  return image;
}

void ImageFiles::add(const std::string& name) {
  starts_.push_back(names_.size());
  names_ += name + '\0';
}

std::string ImageFiles::name(std::size_t number) const {
  return folder_ / &names_[starts_.at(number)];
}

Image ImageFiles::decode(std::size_t number, std::optional<Palette>& palette) const {
  return readImageFile(name(number), palette);
}

Finding rotationTagNotice(const std::filesystem::path& file) {
  return inputNote(
      "rotation_tag", inFile(file),
      "its tag tells a viewer to turn or mirror it. It is read as it is stored, in the "
      "sensor's own rows and columns, and a calibration must be of those");
}

Camera uncalibratedCamera(const CameraStream& stream) {
  Camera camera;
  camera.name = stream.name;
  camera.width = stream.width;
  camera.height = stream.height;
  if (stream.bit_depth == 16 || stream.false_colour) camera.modality = Modality::kThermal;
  return camera;
}

}  // namespace boresight
