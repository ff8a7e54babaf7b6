#include "io/bag/bag_log.h"

#include <fmt/core.h>

#include "core/rig/topics.h"
#include "core/text/strings.h"
#include "io/bag/bag_images.h"
#include "io/bag/bag_rig.h"
#include "io/bag/topic_names.h"
#include "io/log/held_log.h"
#include "io/log/imu_parts.h"
#include "io/log/stream_names.h"

namespace boresight {
namespace {

constexpr std::size_t kMostTopics = 4096;

/// Ranks the topics of one kind; the lowest is used by default. An IMU's topic with both sensors
/// comes first, since some drivers also publish the gyroscope and the accelerometer separately.
std::pair<int, std::ptrdiff_t> rankOfSensor(const ScannedTopic* topic) {
  const GatheredStream& stream = topic->stream.samples;
  int rank =
      topic->px4 && stream.kind != StreamKind::kImu ? static_cast<int>(topic->px4->rank()) : 0;
  if (stream.kind == StreamKind::kImu)
    rank = partOfImu(stream.samples.imu) == ImuPart::kBoth ? 0 : 1;
  if (stream.kind == StreamKind::kRange) rank = static_cast<int>(topic->stream.facing);
  if (topic->type == RosType::kPoint) rank = 1;
  if (stream.kind == StreamKind::kGroundTruth && !isReferenceTopic(topic->topic.name)) rank = 2;
  return {rank, -std::ssize(stream.times.stamps)};
}

class BagLog final : public HeldLog {
 public:
  BagLog(const std::string& name, std::span<const std::filesystem::path> files, Findings notices,
         const Progress& progress) {
    index_.name = name;
    index_.notices = std::move(notices);
    parts_.emplace(
        files, std::bind_front(&BagLog::wanted, this),
        [this](std::size_t part, const BagMessage& message) {
          topics_.at(message.topic.name).add(part, message, frames_);
        },
        index_.notices, progress);
    std::vector<ScannedTopic*> topics;
    topics.reserve(topics_.size());
    for (auto& [topic_name, topic] : topics_) topics.push_back(&topic);
    std::ranges::stable_sort(topics, topicBefore,
                             [](const ScannedTopic* topic) { return topic->topic.name; });
    for (const ScannedTopic* topic : topics) {
      if (topic->isCamera()) addCamera(*topic);
    }
    addSensors(topics);
    if (index_.streams.empty()) refuse();
    addRigOfBag(topics_, frames_, index_);
    topics_.clear();
    frames_ = {};
  }

 private:
  std::size_t wanted(const BagTopic& topic) {
    auto known = topics_.find(topic.name);
    if (known == topics_.end()) {
      if (topics_.size() == kMostTopics) {
        throw Error({index_.name},
                    fmt::format("it has more than the limit of {} topics", kMostTopics),
                    "Copy the sensors' topics into a bag of their own");
      }
      known = topics_.emplace(topic.name, topic).first;
    }
    const ScannedTopic& scanned = known->second;
    if (scanned.topic.type != topic.type || scanned.topic.serialisation != topic.serialisation) {
      addOrCount(
          index_.notices,
          inputWarning("mixed_types", placeOfStream(index_, topic.name),
                       "a message is of another type than the topic's first, and is skipped"));
      return 0;
    }
    return scanned.wanted();
  }

  void addCamera(const ScannedTopic& topic) {
    CameraStream stream;
    stream.name = topic.topic.name;
    const Place place = placeOfStream(index_, stream.name);
    if (const std::size_t unusable = topic.stream.samples.unusable; unusable > 0)
      index_.notices.push_back(
          inputWarning("bad_image", place, "an image is incomplete, and is skipped", unusable));
    std::unique_ptr<ImageSeries> images;
    std::string fault;
    try {
      images = imagesOfTopic(parts_.value(), topic, place, stream, index_.notices);
      if (!images) return;
      images->probe(stream);
    } catch (const Error& error) {
      fault = error.what();
    }
    if (isDepthName(stream.name) && (stream.bit_depth == 16 || !fault.empty())) {
      index_.notices.push_back(depthNotice(place));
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

  /// Returns the topics whose samples become streams, in the order of those.
  std::vector<ScannedTopic*> orderSensors(const std::vector<ScannedTopic*>& all) {
    std::vector<ScannedTopic*> topics;
    for (ScannedTopic* topic : all) {
      const Place place = placeOfStream(index_, topic->topic.name);
      if (topic->px4 && !topic->px4->knowsLayout()) {
        index_.notices.push_back(inputWarning("unreadable_stream", place,
                                              "the bag does not define its message, so it is left "
                                              "out. Record into MCAP, which does"));
      } else if (topic->isSensor()) {
        topics.push_back(topic);
      } else if (topic->type == RosType::kStaticTransforms && topic->stream.samples.unusable > 0) {
        index_.notices.push_back(inputWarning(
            "bad_value", place,
            "a transform is incomplete or impossible, and is skipped with the rest of its message",
            topic->stream.samples.unusable));
      }
      if (topic->type == RosType::kRange)
        topic->stream.facing = facingInTree(frames_, topic->frame);
    }
    std::ranges::stable_sort(topics, {}, rankOfSensor);
    std::ranges::stable_sort(topics, {},
                             [](const ScannedTopic* topic) { return topic->stream.samples.kind; });
    return topics;
  }

  /// Poses of another frame, such as base_link, become the IMU's if the static transforms link the
  /// two.
  void moveTruthToImu(ScannedTopic& topic) {
    const Stream* imu = index_.find(StreamKind::kImu);
    if (imu == nullptr || topic.child_frame.empty()) return;
    const auto own = frames_.place(topics_.at(imu->name).frame);
    const auto child = frames_.place(topic.child_frame);
    if (!own || !child || own->root != child->root) return;
    const Pose child_from_imu = child->root_from_frame.inverse() * own->root_from_frame;
    if (child_from_imu.matrix().isIdentity(1e-9)) return;
    for (StampedPose& pose : topic.stream.samples.samples.poses)
      pose.world_from_body = pose.world_from_body * child_from_imu;
    index_.notices.push_back(
        inputNote("static_transforms", placeOfStream(index_, topic.topic.name),
                  fmt::format("its poses of {} are moved to {} by the static transforms",
                              excerpt(topic.child_frame), excerpt(imu->name))));
  }

  void addSensors(const std::vector<ScannedTopic*>& all) {
    const std::vector<ScannedTopic*> topics = orderSensors(all);
    std::map<ImuPart, std::vector<std::string>> imus;
    std::map<std::string, Facing> facings;
    // PX4's attitude is that of its own IMU, and of no other in the bag.
    std::string autopilot_imu = "sensor_combined";
    for (ScannedTopic* topic : topics) {
      const std::string& name = topic->topic.name;
      if (topic->stream.samples.kind == StreamKind::kImu)
        imus[partOfImu(topic->stream.samples.samples.imu)].push_back(name);
      facings[name] = topic->stream.facing;
      moveTruthToImu(*topic);
      Stream* held = hold(name, std::move(topic->stream.samples));
      if (held == nullptr) continue;
      held->clipped = topic->stream.clipped;
      if (topic->type == RosType::kPoint) held->marker = Vector3d::Zero();
      if (topic->px4 && held->kind == StreamKind::kImu) autopilot_imu = name;
      if (topic->px4 && held->kind == StreamKind::kAttitude) held->imu = autopilot_imu;
    }
    noteFacings(facings, index_);
    if (imus[ImuPart::kBoth].empty())
      joinImus(imus[ImuPart::kGyroscope], imus[ImuPart::kAccelerometer]);
    preferWorkingStreams();
    for (ScannedTopic* topic : topics) {
      // Discard its notices, which would repeat those of the IMU's stream.
      const std::size_t told = index_.notices.size();
      if (Stream* held = hold(topic->topic.name + "/orientation", std::move(topic->attitudes)))
        held->imu = topic->topic.name;
      index_.notices.resize(told);
    }
  }

  /// Gives each gyroscope the accelerometer whose topic is most like its own. The joined IMU keeps
  /// the gyroscope's name, by which a rig may know it.
  void joinImus(const std::vector<std::string>& gyros, std::vector<std::string> accels) {
    for (const std::string& gyro : gyros) {
      if (accels.empty()) return;
      const auto accel = std::ranges::max_element(
          accels, {}, [&](const std::string& name) { return sharedNamespaceDepth(gyro, name); });
      if (joinHeldImu(gyro, *accel)) accels.erase(accel);
    }
  }

  [[noreturn]] void refuse() const {
    const bool has_sensors = std::ranges::any_of(topics_, [](const auto& entry) {
      return entry.second.isCamera() || entry.second.isSensor();
    });
    if (!index_.notices.empty() && (has_sensors || topics_.empty()))
      throw Error({},
                  "nothing in the bag can be used: " +
                      std::ranges::max(index_.notices, {}, &Finding::severity).text(),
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

  std::optional<BagParts> parts_;
  // Only while it is being opened.
  ScannedTopics topics_;
  FrameTree frames_;
};

}  // namespace

std::shared_ptr<const Log> openBagLog(const std::string& name,
                                      std::span<const std::filesystem::path> files,
                                      Findings notices, const Progress& progress) {
  return std::make_shared<BagLog>(name, files, std::move(notices), progress);
}

}  // namespace boresight
