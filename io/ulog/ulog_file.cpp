#include "io/ulog/ulog_file.h"

#include <set>

#include <fmt/core.h>

#include "io/binary/byte_window.h"
#include "io/binary/loss.h"

// After "ULog File Format" in PX4's guide.
namespace boresight {
namespace {

constexpr std::uint64_t kUlogHeaderSize = 16;
/// A message's size and type stand before it.
constexpr std::uint64_t kUlogPrefix = 3;

bool isPrintable(std::string_view text) {
  return std::ranges::all_of(text, [](char letter) { return letter >= ' ' && letter <= '~'; });
}

class UlogScan {
 public:
  UlogScan(const BinaryFile& file, const std::function<void(const UlogMessage&)>& visit,
           Findings& notices)
      : file_(&file), visit_(&visit), notices_(&notices), window_(file), end_(file.writtenSize()) {}

  void run(const Progress& progress) {
    constexpr std::uint64_t kBytesPerReport = 1U << 22U;
    std::uint64_t offset = kUlogHeaderSize;
    for (std::uint64_t told = 0; offset < end_;) {
      if (offset - told > kBytesPerReport) {
        progress("Reading the log", static_cast<double>(offset) / static_cast<double>(end_));
        told = offset;
      }
      const std::uint64_t next = endOf(offset);
      // Data appended after a crash starts where the file ended, even in the middle of a message.
      if (const auto appended = appended_.upper_bound(offset);
          appended != appended_.end() && *appended < std::min(next, end_)) {
        offset = *appended;
        continue;
      }
      if (next <= end_ && isPlausible(offset)) {
        offset = step(offset, next);
        continue;
      }
      // A message that runs past the end is cut short, unless whole ones follow its start.
      const std::uint64_t resumed = nextCertain(offset + 1);
      if (resumed == end_ && next > end_ && hasTypeAndSize(offset)) break;
      addOrCount(*notices_, damageNotice(file_->place(), span_, offset, resumed - offset,
                                         "they break the format"));
      offset = resumed;
    }
    if (offset != file_->size())
      addOrCount(*notices_, cutShortNotice(file_->place(), span_,
                                           file_->size() - std::min(offset, file_->size())));
    if (orphans_ > 0) {
      notices_->push_back(inputWarning(
          "damaged_file", file_->place(),
          fmt::format("{} messages are lost, since the part that names their topic is damaged",
                      orphans_)));
    }
    if (dropouts_ > 0) {
      notices_->push_back(
          inputWarning("dropouts", file_->place(),
                       fmt::format("the logger fell behind {} times, and lost {} ms in all",
                                   dropouts_, dropped_ms_)));
    }
  }

 private:
  struct Subscription {
    std::string topic;
    int instance = 0;
    std::optional<UlogLayout> layout = {};
  };

  std::uint64_t endOf(std::uint64_t offset) {
    return offset + kUlogPrefix +
           (offset + kUlogPrefix > end_ ? 0 : window_.numberAt<std::uint16_t>(offset));
  }

  bool isData(std::uint64_t offset) {
    if (offset + kUlogPrefix + 2 > end_ || window_.numberAt<char>(offset + 2) != 'D') return false;
    const std::size_t size = window_.numberAt<std::uint16_t>(offset);
    const auto found = subscriptions_.find(window_.numberAt<std::uint16_t>(offset + kUlogPrefix));
    return size >= 2 && found != subscriptions_.end() &&
           (!found->second.layout || found->second.layout->fits(size - 2));
  }

  /// Types are capital letters, of which those that are not known yet must be passed over. The last
  /// bytes of a file pass too, since they may be the start of a message.
  bool hasTypeAndSize(std::uint64_t offset) {
    if (offset + kUlogPrefix + 2 > end_) return true;
    const auto type = window_.numberAt<char>(offset + 2);
    return type >= 'A' && type <= 'Z' && endOf(offset) > offset + kUlogPrefix;
  }

  /// Whether a whole message is there whose content is as its type demands. Empty for the types
  /// that may hold anything, and for the data of an unknown topic.
  std::optional<bool> isWellFormed(std::uint64_t offset) {
    // Text is checked only so far, so that the search after damage takes linear time.
    constexpr std::uint64_t kCheckedBytes = 256;
    if (!hasTypeAndSize(offset)) return false;
    if (offset + kUlogPrefix + 2 > end_ || endOf(offset) > end_) return std::nullopt;
    const auto type = window_.numberAt<char>(offset + 2);
    const std::uint64_t size = endOf(offset) - offset - kUlogPrefix;
    if (type == 'D') {
      return subscriptions_.contains(window_.numberAt<std::uint16_t>(offset + kUlogPrefix))
                 ? std::optional(isData(offset))
                 : std::nullopt;
    }
    const std::string_view head = window_.at(offset + kUlogPrefix, std::min(size, kCheckedBytes));
    if (type == 'F') return isPrintable(head) && head.find(':') != std::string_view::npos;
    if (type == 'A') return size > 3 && size < kCheckedBytes && isPrintable(head.substr(3));
    if (type != 'P' && type != 'I') return std::nullopt;
    // A key is a type, a space and a name.
    const std::size_t key_size = static_cast<std::uint8_t>(head.front());
    const std::string_view key = head.substr(1, key_size);
    return key_size < size && isPrintable(key) && key.find(' ') != std::string_view::npos;
  }

  /// A message that cannot be checked by itself must at least end where another begins.
  bool isPlausible(std::uint64_t offset) {
    if (const std::optional<bool> well_formed = isWellFormed(offset)) return *well_formed;
    return offset == kUlogHeaderSize || isWellFormed(endOf(offset)).value_or(true);
  }

  /// The first well-formed message from there on that is followed by another, or the file's end.
  std::uint64_t nextCertain(std::uint64_t offset) {
    while (offset < end_ &&
           !(isWellFormed(offset).value_or(false) && isWellFormed(endOf(offset)).value_or(true)))
      ++offset;
    return offset;
  }

  std::uint64_t step(std::uint64_t offset, std::uint64_t next) {
    const auto type = window_.numberAt<char>(offset + 2);
    ByteReader message(window_.at(offset + kUlogPrefix, next - offset - kUlogPrefix));
    try {
      if (type == 'D') readData(message);
      if (type == 'A') readSubscription(message);
      if (type == 'B' && offset == kUlogHeaderSize) readFlags(message);
      if (type == 'F') readFormat(message.take(message.left()));
      if (type == 'P') readParameter(message);
      if (type == 'O') {
        dropped_ms_ += message.read<std::uint16_t>();
        ++dropouts_;
      }
    } catch (const Malformed& fault) {
      addOrCount(*notices_,
                 damageNotice(file_->place(), span_, offset, next - offset, fault.what()));
    }
    return next;
  }

  void readFlags(ByteReader& message) {
    constexpr std::uint64_t kDataAppended = 1;
    message.take(8);  // Flags that a reader may ignore.
    const auto required = message.read<std::uint64_t>();
    if ((required & ~kDataAppended) != 0)
      throw Error(file_->place(), "it uses a feature of ULog that this program does not know",
                  "Update Boresight");
    for (int i = 0; i < 3 && required == kDataAppended; ++i)
      appended_.insert(message.read<std::uint64_t>());
  }

  void readFormat(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos) throw Malformed("a format has no name");
    formats_.emplace(text.substr(0, colon), text.substr(colon + 1));
  }

  void readParameter(ByteReader& message) {
    const std::string_view key = message.take(message.read<std::uint8_t>());
    const std::string name(key.substr(key.find(' ') + 1));
    if (key.starts_with("float ")) parameters_[name] = message.read<float>();
    if (key.starts_with("int32_t ")) parameters_[name] = message.read<std::int32_t>();
  }

  void readSubscription(ByteReader& message) {
    const int instance = message.read<std::uint8_t>();
    Subscription& subscription = subscriptions_[message.read<std::uint16_t>()];
    subscription = {std::string(message.take(message.left())), instance};
    subscription.layout.emplace(formats_, subscription.topic);
  }

  void readData(ByteReader& message) {
    const auto found = subscriptions_.find(message.read<std::uint16_t>());
    if (found == subscriptions_.end()) ++orphans_;
    if (found == subscriptions_.end() || !found->second.layout) return;
    const Subscription& subscription = found->second;
    UlogMessage data{subscription.topic,    subscription.instance,        0,
                     &*subscription.layout, message.take(message.left()), &parameters_};
    const double microseconds = data.at("timestamp");
    if (!(microseconds > 0.0 && microseconds < 1e-3 * kMaxTime)) return;
    data.time = 1000 * static_cast<Nanoseconds>(microseconds);
    // Slow topics are logged with the time of their last change, which may be long ago.
    if (data.topic == "sensor_combined") span_.add(data.time);
    (*visit_)(data);
  }

  const BinaryFile* file_;
  const std::function<void(const UlogMessage&)>* visit_;
  Findings* notices_;
  ByteWindow window_;
  std::uint64_t end_;
  std::set<std::uint64_t> appended_;
  UlogLayout::Formats formats_;
  std::map<std::uint16_t, Subscription> subscriptions_;
  UlogParameters parameters_;
  TimeSpan span_;
  std::size_t orphans_ = 0;  ///< Data messages without a subscription.
  std::size_t dropouts_ = 0;
  std::size_t dropped_ms_ = 0;
};

}  // namespace

void scanUlog(const BinaryFile& file, const std::function<void(const UlogMessage&)>& visit,
              Findings& notices, const Progress& progress) {
  UlogScan(file, visit, notices).run(progress);
}

}  // namespace boresight
