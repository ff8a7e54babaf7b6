#pragma once

#include <map>
#include <string>

#include "io/bag/message_reader.h"

namespace boresight {

/// The static transforms of a bag. It keeps at most 4096 frames, and follows at most 256 links.
class FrameTree {
 public:
  struct Placed {
    std::string root;
    Pose root_from_frame;
  };

  /// A later transform of the same child replaces an earlier one, as in tf2. Throws Malformed for
  /// an impossible pose.
  void add(std::string_view parent, std::string_view child, const Pose& parent_from_child);
  /// Adds the transforms of a TFMessage. Throws Malformed.
  void addMessage(MessageReader message);

  /// Empty for a frame that is in no transform, or in a cycle.
  [[nodiscard]] std::optional<Placed> place(std::string_view frame) const;
  /// The only child of that frame with "optical" in its name, if there is one.
  [[nodiscard]] std::optional<std::string> opticalChildOf(std::string_view frame) const;

 private:
  /// Each child's parent, and its pose in that.
  std::map<std::string, Placed, std::less<>> parents_;
};

}  // namespace boresight
