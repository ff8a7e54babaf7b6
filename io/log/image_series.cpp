#include "io/log/image_series.h"

#include <algorithm>

#include <fmt/core.h>

#include "io/codecs/image_file.h"
#include "io/log/held_streams.h"
#include "io/log/stream_names.h"

namespace boresight {
namespace {

/// A visual camera is exposed so that its values reach from near black to near white. A thermal
/// sensor's counts rest on an offset, which may be small, and stay far below the top of 16 bits.
bool looksThermal(const Image& image) {
  constexpr float kLeastOffsetShare = 0.02F;
  constexpr float kLargeOffsetShare = 0.4F;
  constexpr float kFourteenBits = 16384.0F;
  const GreyRange range = greyRange(image);
  return range.black >
         (range.white < kFourteenBits ? kLeastOffsetShare : kLargeOffsetShare) * range.white;
}

}  // namespace

// The first format that two pictures share, so that one odd or damaged file does not decide it.
void ImageSeries::probe(CameraStream& stream) {
  constexpr std::size_t kProbes = 12;
  std::vector<std::tuple<int, int, int, bool>> seen;
  std::exception_ptr failure;
  bool thermal_counts = true;
  for (std::size_t number = 0; number < count(); number += 1 + count() / kProbes) {
    try {
      std::optional<Palette> palette;
      const Image image = decode(number, palette);
      seen.emplace_back(image.width, image.height, image.bit_depth, palette == Palette::kRainbow);
      if (image.bit_depth == 16) thermal_counts = thermal_counts && !palette && looksThermal(image);
      if (std::ranges::count(seen, seen.back()) == 2) break;
    } catch (const Error&) {
      if (!failure) failure = std::current_exception();
    }
  }
  if (seen.empty()) std::rethrow_exception(failure);
  std::tie(stream.width, stream.height, stream.bit_depth, stream.false_colour) = seen.back();
  const bool looks_thermal = stream.false_colour || (stream.bit_depth == 16 && thermal_counts);
  stream.modality =
      modalityByName(stream.name).value_or(looks_thermal ? Modality::kThermal : Modality::kVisual);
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

void noteModality(const CameraStream& stream, LogIndex& index) {
  if (stream.bit_depth == 8 && stream.modality == Modality::kVisual) return;
  index.notices.push_back(
      inputNote("guessed_modality", placeOfStream(index, stream.name),
                fmt::format("by its {}, it is taken for a {} camera unless the rig says otherwise",
                            modalityByName(stream.name) ? "name" : "pictures",
                            kModalityNames[stream.modality])));
}

Lens lensForImages(const Camera& calibrated, const Camera& logged, const Place& place) {
  if (calibrated.imageBox() == logged.imageBox()) return calibrated.lens.value();
  throw Error(place,
              fmt::format("it is for {} x {}, but the images are {} x {}", calibrated.width,
                          calibrated.height, logged.width, logged.height),
              "Calibrate at this resolution");
}

Camera uncalibratedCamera(const CameraStream& stream) {
  Camera camera;
  camera.name = stream.name;
  camera.width = stream.width;
  camera.height = stream.height;
  camera.modality = stream.modality;
  return camera;
}

}  // namespace boresight
