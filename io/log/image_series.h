#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/codecs/false_colour.h"
#include "io/log/log.h"

namespace boresight {

/// The pictures of one camera. Any thread may read at any time.
class ImageSeries {
 public:
  ImageSeries() = default;
  ImageSeries(const ImageSeries&) = delete;
  ImageSeries& operator=(const ImageSeries&) = delete;
  virtual ~ImageSeries() = default;

  [[nodiscard]] virtual std::size_t count() const = 0;
  /// What a user would look for: a file's path, or a video's and the frame.
  [[nodiscard]] virtual std::string name(std::size_t number) const = 0;

  /// Finds the size, depth and palette that most pictures have, guesses the modality, and notes
  /// them in `stream`, which must have its name.
  void probe(CameraStream& stream);
  /// Throws an Error for a picture that is damaged or not of the stream's format.
  [[nodiscard]] Image read(std::size_t number, const CameraStream& stream) const;

 private:
  /// Guesses the palette, and returns it there, if none is given.
  [[nodiscard]] virtual Image decode(std::size_t number, std::optional<Palette>& palette) const = 0;
};

/// Files in one folder. Their names are packed: a long log has hundreds of thousands.
class ImageFiles final : public ImageSeries {
 public:
  explicit ImageFiles(std::filesystem::path folder) : folder_(std::move(folder)) {}

  void add(const std::string& name);
  [[nodiscard]] std::size_t count() const override { return starts_.size(); }
  [[nodiscard]] std::string name(std::size_t number) const override;

 private:
  [[nodiscard]] Image decode(std::size_t number, std::optional<Palette>& palette) const override;

  std::filesystem::path folder_;
  std::string names_;
  std::vector<std::size_t> starts_;
};

/// For a photo or a video whose tag tells a viewer to turn or mirror it.
[[nodiscard]] Finding rotationTagNotice(const std::filesystem::path& file);

/// Adds a note of the guess for a camera that is not plainly visual.
void noteModality(const CameraStream& stream, LogIndex& index);

/// The lens of a calibration that a log holds for one of its cameras. Throws an Error at `place` if
/// it is for images of another size.
[[nodiscard]] Lens lensForImages(const Camera& calibrated, const Camera& logged,
                                 const Place& place);

/// The camera of a stream that comes without a calibration.
[[nodiscard]] Camera uncalibratedCamera(const CameraStream& stream);

}  // namespace boresight
