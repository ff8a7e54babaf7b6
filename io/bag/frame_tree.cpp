#include "io/bag/frame_tree.h"

namespace boresight {
namespace {

/// ROS 1 allowed a slash before a frame's name.
std::string_view plainFrame(std::string_view frame) {
  return frame.substr(frame.starts_with('/') ? 1 : 0);
}

}  // namespace

void FrameTree::add(std::string_view parent, std::string_view child,
                    const Pose& parent_from_child) {
  constexpr std::size_t kMostFrames = 4096;
  const auto& [q, t] = parent_from_child;
  const std::optional<Quaterniond> rotation = unitQuaternion(q.w(), q.x(), q.y(), q.z());
  if (!rotation || !(t.norm() < 1e7) || plainFrame(child).empty())
    throw Malformed("a transform is impossible");
  if (parents_.size() == kMostFrames && !parents_.contains(plainFrame(child)))
    throw Malformed("there are too many frames");
  parents_.insert_or_assign(std::string(plainFrame(child)),
                            Placed{std::string(plainFrame(parent)), {*rotation, t}});
}

void FrameTree::addMessage(MessageReader message) {
  for (auto left = message.read<std::uint32_t>(); left > 0; --left) {
    message.stamp();
    const std::string_view parent = message.text();
    const std::string_view child = message.text();
    add(parent, child, message.pose());
  }
}

std::optional<FrameTree::Placed> FrameTree::place(std::string_view frame) const {
  constexpr int kMostLinks = 256;
  Placed placed{std::string(plainFrame(frame)), {}};
  for (int links = 0; links < kMostLinks && !placed.root.empty(); ++links) {
    if (const auto link = parents_.find(placed.root); link != parents_.end()) {
      placed = {link->second.root, link->second.root_from_frame * placed.root_from_frame};
      continue;
    }
    const bool known = std::ranges::any_of(
        parents_, [&](const auto& entry) { return entry.second.root == placed.root; });
    return known ? std::optional(placed) : std::nullopt;
  }
  return std::nullopt;
}

std::optional<std::string> FrameTree::opticalChildOf(std::string_view frame) const {
  std::vector<std::string> children;
  for (const auto& [child, link] : parents_) {
    if (link.root == plainFrame(frame) && child.find("optical") != std::string::npos)
      children.push_back(child);
  }
  return children.size() == 1 ? std::optional(children.front()) : std::nullopt;
}

}  // namespace boresight
