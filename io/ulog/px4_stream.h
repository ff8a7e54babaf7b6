#pragma once

#include "io/log/autopilot_notes.h"
#include "io/log/held_streams.h"
#include "io/ulog/ulog_file.h"

// PX4's topics, whether they come from a ULog or from a ROS 2 bag.
namespace boresight {

/// Empty for a topic that is not read. Of two topics of one kind, the one that the autopilot's
/// estimator uses has the lower rank.
[[nodiscard]] std::optional<std::size_t> rankOfPx4Topic(std::string_view topic);

/// What is kept of one instance of a topic.
struct Px4Stream {
  GatheredStream samples = {};
  std::size_t clipped = 0;
  Facing facing = Facing::kUnknown;
  std::map<std::string, Nanoseconds> delays =
      {};                                      ///< Those that were taken off, by their parameters.
  std::vector<Nanoseconds> to_unix_time = {};  ///< As each fix gives it.

  /// The message's topic must have a rank.
  void add(const UlogMessage& message);
};

}  // namespace boresight
