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

  /// One that is not finite, or beyond any sensor's range, is only counted.
  void add(const ImuSample& sample, Nanoseconds arrival);
  void add(const RangeSample& sample, Nanoseconds arrival);
  void add(const PressureSample& sample, Nanoseconds arrival);
  void add(AttitudeSample sample, Nanoseconds arrival);
  void add(GnssSample sample, Nanoseconds arrival);
  void add(StampedPose sample, Nanoseconds arrival);
};

/// The streams that lie between a recording's images. They are small, and are held in memory so
/// that reading them does not mean unpacking the images again.
class HeldStreams {
 public:
  /// Puts it in the order of time, and into the index unless nothing is left of it.
  void add(const std::string& name, GatheredStream stream, LogIndex& index);
  [[nodiscard]] Samples read(const Stream& stream, Nanoseconds from, Nanoseconds to) const;

 private:
  std::map<std::string, Samples> streams_;
};

/// Where a user finds a stream, for messages.
[[nodiscard]] inline Place placeOfStream(const LogIndex& index, const std::string& name) {
  return {index.name + ", " + printable(name)};
}

}  // namespace boresight
