#pragma once

#include <map>

#include "core/text/strings.h"
#include "io/log/log.h"
#include "io/log/stamp_order.h"

namespace boresight {

/// A stream's samples as a reader gathers them, in the order of the file.
struct GatheredStream {
  StreamKind kind = StreamKind::kImu;
  Samples samples;
  MessageTimes times;
  std::size_t unusable = 0;

  /// A sample that is not finite, or beyond any sensor's range, is only counted in `unusable`.
  void add(const ImuSample& sample, Nanoseconds arrival);
  void add(const RangeSample& sample, Nanoseconds arrival);
  void add(const PressureSample& sample, Nanoseconds arrival);
  void add(AttitudeSample sample, Nanoseconds arrival);
  void add(GnssSample sample, Nanoseconds arrival);
  void add(StampedPose sample, Nanoseconds arrival);
};

/// A recording's streams other than images. They are small, and are held in memory so that reading
/// them does not unpack the interleaved images again.
class HeldStreams {
 public:
  /// Sorts the stream by time and, unless no sample is left, adds it to the index.
  void add(const std::string& name, GatheredStream stream, LogIndex& index);
  /// Drops those streams for one that is made of them, and takes the first one's name and place. It
  /// must have samples, in the order of time.
  void replace(const std::vector<std::string>& names, GatheredStream stream, LogIndex& index);
  [[nodiscard]] Samples read(const Stream& stream, Nanoseconds from, Nanoseconds to) const;

 private:
  std::map<std::string, Samples> streams_;
};

/// Where a user finds a stream, for messages.
[[nodiscard]] inline Place placeOfStream(const LogIndex& index, const std::string& name) {
  return {index.name + ", " + printable(name)};
}

}  // namespace boresight
