#include "io/bag/bag_log.h"

#include <fmt/core.h>

#include "core/rig/overlay.h"
#include "core/rig/sources.h"
#include "core/text/strings.h"
#include "io/bag/bag_parts.h"
#include "io/bag/ros_image.h"
#include "io/bag/topic_names.h"
#include "io/log/held_log.h"
#include "io/log/imu_parts.h"
#include "io/report/input_note.h"

namespace boresight {
namespace {

constexpr std::size_t kMostTopics = 4096;

struct ImagePlace {
  std::size_t part = 0;
  MessagePlace place;
};

/// All that the scan keeps of one topic.
struct ScannedTopic {
  BagTopic topic;
  std::optional<RosType> type;
  GatheredStream stream = {};
  GatheredStream attitudes = {};
  std::vector<ImagePlace> images = {};
  std::optional<CameraInfo> info = {};

  [[nodiscard]] bool isCamera() const {
    return type == RosType::kImage || type == RosType::kCompressedImage;
  }

  void add(std::size_t part, const BagMessage& message) {
    try {
      MessageReader reader(message.head, topic.serialisation);
      if (isCamera()) {
        stream.times.stamps.push_back(reader.stamp());
        stream.times.arrivals.push_back(message.arrival);
        images.push_back({part, message.place});
      } else if (type != RosType::kCameraInfo) {
        readRosSample(type.value(), reader, message.arrival, stream, attitudes);
      } else if (!info || info->matrix(0, 0) == 0.0) {
        info = readRosCameraInfo(reader);
      }
    } catch (const Malformed&) {
      ++stream.unusable;
    }
  }

  /// Ranks the topics of one kind; the highest is used by default. An IMU topic with both sensors
  /// comes first, since some drivers also publish the gyroscope and the accelerometer separately.
  [[nodiscard]] std::pair<bool, std::size_t> rank() const {
    return {type == RosType::kImu ? partOfImu(stream.samples.imu) == ImuPart::kBoth
                                  : isReferenceTopic(topic.name),
            stream.times.stamps.size()};
  }
};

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
                  "Record the camera's own images, raw or as PNG or JPEG");
    }
  }

  const BagParts* parts_;
  RosType type_;
  Serialisation serialisation_;
  Place place_;
  std::vector<ImagePlace> images_;
};

class BagLog final : public HeldLog {
 public:
  BagLog(const std::string& name, std::span<const std::filesystem::path> files, Findings notices,
         const Progress& progress) {
    index_.name = name;
    index_.notices = std::move(notices);
    index_.rig.body = BodyFrame::kCameras;
    index_.rig.states_modality = false;
    parts_.emplace(
        files, std::bind_front(&BagLog::wanted, this),
        [this](std::size_t part, const BagMessage& message) {
          topics_.at(message.topic.name).add(part, message);
        },
        index_.notices, progress);
    std::vector<ScannedTopic*> topics;
    topics.reserve(topics_.size());
    for (auto& [topic_name, topic] : topics_) topics.push_back(&topic);
    std::ranges::stable_sort(topics, topicBefore,
                             [](const ScannedTopic* topic) { return topic->topic.name; });
    for (ScannedTopic* topic : topics) {
      if (topic->isCamera()) addCamera(*topic);
    }
    makeRig();
    addSensors(topics);
    if (index_.streams.empty()) refuse();
    topics_.clear();
  }

 private:
  std::size_t wanted(const BagTopic& topic) {
    constexpr std::size_t kStampSize = 12;
    constexpr std::size_t kLargestSample = 1U << 16U;
    auto known = topics_.find(topic.name);
    if (known == topics_.end()) {
      if (topics_.size() == kMostTopics) {
        throw Error({index_.name},
                    fmt::format("it has more than the limit of {} topics", kMostTopics),
                    "Copy the sensors' topics into a bag of their own");
      }
      known = topics_.emplace(topic.name, ScannedTopic{topic, rosTypeOf(topic)}).first;
    }
    const ScannedTopic& scanned = known->second;
    if (scanned.topic.type != topic.type || scanned.topic.serialisation != topic.serialisation) {
      addOrCount(
          index_.notices,
          inputWarning("mixed_types", placeOfStream(index_, topic.name),
                       "a message is of another type than the topic's first, and is skipped"));
      return 0;
    }
    if (!scanned.type) return 0;
    return scanned.isCamera() ? kStampSize : kLargestSample;
  }

  void addCamera(ScannedTopic& topic) {
    CameraStream stream;
    stream.name = topic.topic.name;
    const Place place = placeOfStream(index_, stream.name);
    if (topic.stream.unusable > 0)
      index_.notices.push_back(inputWarning(
          "bad_image", place, "an image is incomplete, and is skipped", topic.stream.unusable));
    const std::vector<std::size_t> order = orderByStamp(topic.stream.times, place, index_.notices);
    if (order.empty()) return;
    for (const std::size_t message : order)
      stream.times.push_back(topic.stream.times.stamps[message]);
    noteGaps(stream.times, place, index_.notices);
    auto images = std::make_unique<BagImages>(*parts_, topic, place, order);
    std::string fault;
    try {
      images->probe(stream);
    } catch (const Error& error) {
      fault = error.what();
    }
    if (isDepthTopic(stream.name) && (stream.bit_depth == 16 || !fault.empty())) {
      index_.notices.push_back(
          inputWarning("depth_stream", place, "by its name it holds depth maps, and is left out"));
    } else if (!fault.empty()) {
      index_.notices.push_back(
          inputWarning("unreadable_stream", {}, fault + " The topic is left out"));
    } else if (index_.cameras.size() == kMostCameras) {
      throw Error({index_.name},
                  fmt::format("it has more than the limit of {} cameras", kMostCameras),
                  "Copy the topics that you need into a bag of their own");
    } else {
      addSeries(std::move(stream), std::move(images));
    }
  }

  [[nodiscard]] std::optional<CameraInfo> infoOf(const CameraStream& stream) const {
    for (const auto& [name, topic] : topics_) {
      if (!topic.info || topic.info->matrix(0, 0) == 0.0 ||
          !sameTopic(name, cameraInfoTopicOf(stream.name)))
        continue;
      CameraInfo info = isRectifiedTopic(stream.name) ? topic.info->rectified() : *topic.info;
      info.place = placeOfStream(index_, name);
      return info;
    }
    return std::nullopt;
  }

  void makeRig() {
    std::vector<std::string> topics;
    std::ranges::transform(index_.cameras, std::back_inserter(topics), &CameraStream::name);
    const std::vector<std::string> names = cameraNamesOf(topics);
    std::vector<std::optional<CameraInfo>> infos;
    for (std::size_t i = 0; i < names.size(); ++i) {
      Camera& camera = index_.rig.cameras.emplace_back(uncalibratedCamera(index_.cameras[i]));
      camera.name = names[i];
      camera.topic = topics[i];
      std::optional<CameraInfo>& info = infos.emplace_back(infoOf(index_.cameras[i]));
      try {
        if (!info) continue;
        const Camera calibrated = info->camera(index_.notices);
        if (calibrated.imageBox() != camera.imageBox()) {
          throw Error(info->place,
                      fmt::format("it is for {} x {}, but the images are {} x {}", calibrated.width,
                                  calibrated.height, camera.width, camera.height),
                      "Calibrate at this resolution");
        }
        camera.lens = calibrated.lens;
      } catch (const Error& error) {
        index_.notices.push_back(
            inputWarning("bad_calibration", {}, fmt::format("{} It is not used", error.what())));
        info.reset();
      }
    }
    if (std::ranges::any_of(infos, &std::optional<CameraInfo>::has_value))
      placeStereoPairs(infos, index_.rig, index_.notices);
    markImported(index_.rig);
  }

  void addSensors(std::vector<ScannedTopic*> topics) {
    std::erase_if(topics, [](const ScannedTopic* topic) {
      return !topic->type || topic->isCamera() || topic->type == RosType::kCameraInfo;
    });
    std::ranges::stable_sort(topics, std::greater(), &ScannedTopic::rank);
    std::ranges::stable_sort(topics, {},
                             [](const ScannedTopic* topic) { return topic->stream.kind; });
    std::map<ImuPart, std::vector<std::string>> imus;
    for (ScannedTopic* topic : topics) {
      if (topic->type == RosType::kImu)
        imus[partOfImu(topic->stream.samples.imu)].push_back(topic->topic.name);
      hold(topic->topic.name, std::move(topic->stream));
    }
    if (imus[ImuPart::kBoth].empty())
      joinImus(imus[ImuPart::kGyroscope], imus[ImuPart::kAccelerometer]);
    for (ScannedTopic* topic : topics) {
      // Discard its notices, which would repeat those of the IMU's stream.
      const std::size_t told = index_.notices.size();
      const std::string name = topic->topic.name + "/orientation";
      hold(name, std::move(topic->attitudes));
      index_.notices.resize(told);
      if (!index_.streams.empty() && index_.streams.back().name == name)
        index_.streams.back().imu = topic->topic.name;
    }
  }

  /// Gives each gyroscope the accelerometer whose topic is most like its own. The joined IMU keeps
  /// the gyroscope's name, by which a rig may know it.
  void joinImus(const std::vector<std::string>& gyros, std::vector<std::string> accels) {
    for (const std::string& gyro : gyros) {
      if (accels.empty()) return;
      const auto accel = std::ranges::max_element(
          accels, {}, [&](const std::string& name) { return sharedNamespaceDepth(gyro, name); });
      GatheredStream joined = joinImuParts(heldImu(gyro), heldImu(*accel));
      if (joined.times.stamps.empty()) {
        index_.notices.push_back(inputWarning(
            "half_imu", placeOfStream(index_, gyro),
            "it has no accelerometer, and " + excerpt(*accel) + " has no samples at its times"));
        continue;
      }
      replaceHeld({gyro, *accel}, std::move(joined));
      index_.notices.push_back(inputNote(
          "joined_imu", placeOfStream(index_, gyro),
          "it is only a gyroscope, so " + excerpt(*accel) + " is interpolated to its stamps"));
      accels.erase(accel);
    }
  }

  [[nodiscard]] std::vector<ImuSample> heldImu(const std::string& name) const {
    const auto stream = std::ranges::find(index_.streams, name, &Stream::name);
    if (stream == index_.streams.end()) return {};
    return readStream(*stream, stream->first, stream->last + 1).imu;
  }

  [[noreturn]] void refuse() const {
    const bool has_sensors = std::ranges::any_of(
        topics_, [](const auto& entry) { return entry.second.type.has_value(); });
    if (!index_.notices.empty() && (has_sensors || topics_.empty()))
      throw Error({}, "nothing in the bag can be used: " + index_.notices.front().text(),
                  "Open another, or copy it again from the recorder");
    constexpr std::size_t kMostNamed = 4;
    std::vector<std::string> names;
    for (const auto& [name, scanned] : topics_) {
      if (names.size() < kMostNamed)
        names.push_back(fmt::format("{} of type {}", excerpt(name), excerpt(scanned.topic.type)));
    }
    if (topics_.size() > kMostNamed)
      names.push_back(fmt::format("{} more", topics_.size() - kMostNamed));
    std::string cause = names.empty() ? "it holds no messages"
                                      : "it holds no samples of a camera, an IMU or another "
                                        "sensor that is read, only " +
                                            joinNames(names);
    if (!index_.notices.empty()) cause += " (" + index_.notices.front().text() + ")";
    throw Error({index_.name}, cause,
                "Open a recording with sensor_msgs Image, CompressedImage or Imu");
  }

  std::map<std::string, ScannedTopic> topics_;  ///< Only while it is being opened.
  std::optional<BagParts> parts_;
};

}  // namespace

std::shared_ptr<const Log> openBagLog(const std::string& name,
                                      std::span<const std::filesystem::path> files,
                                      Findings notices, const Progress& progress) {
  return std::make_shared<BagLog>(name, files, std::move(notices), progress);
}

}  // namespace boresight
