#include "io/bag/bag_images.h"

#include <cstring>

#include <fmt/core.h>

#include "io/bag/ros_image.h"
#include "io/log/video_frames.h"

namespace boresight {
namespace {

class BagImages final : public ImageSeries {
 public:
  BagImages(const BagParts& parts, const ScannedTopic& topic, Place place,
            std::span<const std::size_t> order)
      : parts_(&parts),
        type_(topic.type.value()),
        serialisation_(topic.topic.serialisation),
        place_(std::move(place)) {
    for (const std::size_t message : order) images_.push_back(topic.images[message]);
  }

  [[nodiscard]] std::size_t count() const override { return images_.size(); }
  [[nodiscard]] std::string name(std::size_t number) const override {
    return fmt::format("{}, image {}", place_.source, number);
  }

 private:
  [[nodiscard]] Image decode(std::size_t number, std::optional<Palette>& palette) const override {
    try {
      const std::string bytes =
          parts_->read(images_.at(number).part, images_[number].place, serialisation_);
      return readRosImage(type_, MessageReader(bytes, serialisation_), palette, {name(number)});
    } catch (const Malformed& fault) {
      throw Error({name(number)}, fmt::format("the image cannot be used: {}", fault.what()),
                  "Record the camera's own images: raw, or as PNG, JPEG, H.264 or H.265");
    }
  }

  const BagParts* parts_;
  RosType type_;
  Serialisation serialisation_;
  Place place_;
  std::vector<ImagePlace> images_;
};

/// Messages are decoded in the order of the file. A frame's stamp for the decoder is its number.
class BagVideo final : public VideoFrames {
 public:
  BagVideo(const BagParts& parts, const ScannedTopic& topic, Place place,
           std::span<const std::size_t> order)
      : parts_(&parts),
        type_(topic.type.value()),
        serialisation_(topic.topic.serialisation),
        place_(std::move(place)),
        first_(topic.first_decodable),
        packets_(topic.images),
        numbers_(packets_.size(), AV_NOPTS_VALUE) {
    for (const std::size_t message : order) {
      numbers_[message] = std::ssize(stamps_);
      // The first key frame may need parameter sets from a message before it.
      if (packets_[message].picture >= CodedPicture::kOpenKey && !stamps_.empty())
        keys_.push_back({numbers_[message], static_cast<std::int64_t>(message)});
      stamps_.push_back(numbers_[message]);
    }
    openDecoder(av_.avcodec_find_decoder(topic.codec == VideoCodec::kH264 ? AV_CODEC_ID_H264
                                                                          : AV_CODEC_ID_HEVC),
                nullptr, place_.source);
  }

  [[nodiscard]] std::string name(std::size_t number) const override {
    return fmt::format("{}, frame {}", place_.source, number);
  }
  using VideoFrames::decodesInOrder;

 private:
  [[nodiscard]] int rewindTo(const KeyFrame& key) const override {
    cursor_ = std::max(first_, static_cast<std::size_t>(key.position));
    return 0;
  }

  bool readPacket() const override {
    av_.av_packet_unref(packet_.get());
    while (cursor_ < packets_.size()) {
      const std::size_t message = cursor_++;
      const std::string units = unitsOf(packets_[message]);
      if (units.empty() || av_.av_new_packet(packet_.get(), static_cast<int>(units.size())) < 0)
        continue;
      std::memcpy(packet_->data, units.data(), units.size());
      packet_->pts = numbers_[message];
      return true;
    }
    return false;
  }

  /// Empty for a damaged message, whose frame is then reported as lost.
  [[nodiscard]] std::string unitsOf(const ImagePlace& message) const {
    try {
      const std::string bytes = parts_->read(message.part, message.place, serialisation_);
      return std::string(readVideoUnits(type_, MessageReader(bytes, serialisation_)));
    } catch (const Malformed&) {
      return {};
    }
  }

  const BagParts* parts_;
  RosType type_;
  Serialisation serialisation_;
  Place place_;
  std::size_t first_;
  std::vector<ImagePlace> packets_;
  std::vector<std::int64_t> numbers_;  ///< For each packet, its frame, if that is kept.
  mutable std::size_t cursor_ = 0;
};

/// The messages that hold a picture which can be decoded. A recording may begin between two key
/// frames.
std::vector<std::size_t> pictureMessagesOf(const ScannedTopic& topic, const Place& place,
                                           Findings& notices) {
  const std::vector<ImagePlace>& all = topic.images;
  const auto key = std::ranges::find_if(
      all, [](const ImagePlace& image) { return image.picture >= CodedPicture::kOpenKey; });
  const std::size_t first = key == all.end() ? 0 : key - all.begin();
  std::vector<std::size_t> messages;
  for (std::size_t i = first; i < all.size(); ++i) {
    if (!topic.is_video || all[i].picture != CodedPicture::kNone) messages.push_back(i);
  }
  if (topic.is_video && messages.empty())
    throw Error(place, "it holds no key frame of H.264 or H.265",
                "Record in one of those, from before the encoder starts");
  if (topic.first_decodable > 0 && topic.is_video)
    notices.push_back(inputNote(
        "before_key_frame", place,
        fmt::format("its first {} messages come before a key frame, and are skipped", first)));
  return messages;
}

}  // namespace

std::unique_ptr<ImageSeries> imagesOfTopic(const BagParts& parts, const ScannedTopic& topic,
                                           const Place& place, CameraStream& stream,
                                           Findings& notices) {
  const std::vector<std::size_t> messages = pictureMessagesOf(topic, place, notices);
  MessageTimes times;
  for (const std::size_t message : messages) {
    times.stamps.push_back(topic.stream.samples.times.stamps[message]);
    times.arrivals.push_back(topic.stream.samples.times.arrivals[message]);
  }
  std::vector<std::size_t> order = orderByStamp(times, place, notices);
  if (order.empty()) return nullptr;
  for (std::size_t& entry : order) {
    stream.times.push_back(times.stamps[entry]);
    entry = messages[entry];
  }
  noteGaps(stream.times, place, notices);
  if (!topic.is_video) return std::make_unique<BagImages>(parts, topic, place, order);
  auto video = std::make_unique<BagVideo>(parts, topic, place, order);
  if (!video->decodesInOrder())
    throw Error(place,
                "its frames are stamped in the order in which they were coded, and not taken",
                "Record without B-frames, or stamp each packet with its own frame's time");
  return video;
}

}  // namespace boresight
