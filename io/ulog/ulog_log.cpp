#include "io/ulog/ulog_log.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/log/held_log.h"
#include "io/ulog/px4_stream.h"

namespace boresight {
namespace {

/// All that the scan keeps of one instance of a topic.
struct UlogInstance {
  std::size_t rank = 0;
  std::string name;
  Px4Stream stream = {};
};

class UlogLog final : public HeldLog {
 public:
  UlogLog(const std::filesystem::path& path, const Progress& progress) {
    index_.name = path.string();
    scanUlog(BinaryFile(path), std::bind_front(&UlogLog::gather, this), index_.notices, progress);
    holdInstances();
    if (index_.streams.empty()) {
      throw Error(inFile(path),
                  "it holds no sample of an IMU, a barometer, a range finder or a receiver" +
                      (index_.notices.empty() ? "" : " (" + index_.notices.front().message + ")"),
                  "Open a log that has sensor_combined");
    }
  }

 private:
  void gather(const UlogMessage& message) {
    const std::optional<std::size_t> rank = rankOfPx4Topic(message.topic);
    if (!rank) return;
    const auto [instance, is_new] = instances_.try_emplace({*rank, message.instance});
    if (is_new)
      instance->second = {*rank, message.instance == 0
                                     ? std::string(message.topic)
                                     : fmt::format("{}.{}", message.topic, message.instance)};
    instance->second.stream.add(message);
  }

  void holdInstances() {
    std::vector<UlogInstance> ordered;
    for (auto& [key, instance] : std::exchange(instances_, {}))
      ordered.push_back(std::move(instance));
    std::ranges::stable_sort(ordered, {}, [](const UlogInstance& instance) {
      return std::pair(instance.rank, instance.stream.facing);
    });
    std::map<std::string, Facing> facings;
    std::map<std::string, Nanoseconds> delays;
    std::vector<Nanoseconds> to_unix_time;
    for (auto& [rank, name, stream] : ordered) {
      if (Stream* held = hold(name, std::move(stream.samples))) held->clipped = stream.clipped;
      facings[name] = stream.facing;
      delays.merge(stream.delays);
      std::ranges::copy(stream.to_unix_time, std::back_inserter(to_unix_time));
    }
    if (!to_unix_time.empty()) index_.to_unix_time = median(to_unix_time);
    preferWorkingStreams();
    noteFacings(facings, index_);
    noteDelays(delays, index_);
  }

  std::map<std::pair<std::size_t, int>, UlogInstance>
      instances_;  ///< Only while it is being opened.
};

}  // namespace

bool isUlogFile(const std::filesystem::path& file) {
  return headOfFile(file).starts_with(kUlogMagic);
}

std::shared_ptr<const Log> openUlog(const std::filesystem::path& file, const Progress& progress) {
  return std::make_shared<UlogLog>(file, progress);
}

}  // namespace boresight
