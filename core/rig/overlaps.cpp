#include "core/rig/overlaps.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

constexpr double kLeastShare = 0.05;

std::optional<RigFault> boxFault(const Camera& camera, const Box& box) {
  if (box.empty()) {
    return RigFault{fmt::format("the box in {} is empty", camera.name),
                    "Give it a width and a height"};
  }
  if (!camera.imageBox().contains(box)) {
    return RigFault{fmt::format("the box in {} reaches outside the image", camera.name),
                    fmt::format("Keep it within {} x {} pixels", camera.width, camera.height)};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Overlap> chooseForest(const Rig& rig, std::span<const OverlapCandidate> candidates) {
  // Prim's algorithm; when nothing more can be linked, the first free camera starts a new tree.
  std::vector<Overlap> forest;
  std::vector<std::string> free = rig.cameraNames();
  const auto is_free = [&](const std::string& name) { return std::ranges::count(free, name) > 0; };
  while (!free.empty()) {
    const OverlapCandidate* best = nullptr;
    for (const OverlapCandidate& candidate : candidates) {
      if (is_free(candidate.link.parent) != is_free(candidate.link.child) &&
          candidate.share > (best != nullptr ? best->share : kLeastShare))
        best = &candidate;
    }
    if (best != nullptr) {
      const Overlap& link = best->link;
      forest.push_back(is_free(link.child)
                           ? link
                           : Overlap{link.child, link.parent, link.child_box, link.parent_box});
    }
    free.erase(best != nullptr ? std::ranges::find(free, forest.back().child) : free.begin());
  }
  return forest;
}

OverlapCandidate computeOverlap(const Camera& parent, const Camera& child,
                                const DepthRange& depths) {
  const SharedView in_parent(parent, child, depths);
  const SharedView in_child(child, parent, depths);
  return {{parent.name, child.name, in_parent.bounds(), in_child.bounds()},
          std::sqrt(in_parent.share() * in_child.share())};
}

std::vector<Overlap> computeOverlaps(const Rig& rig, const DepthRange& depths) {
  std::vector<OverlapCandidate> candidates;
  for (auto first = rig.cameras.begin(); first != rig.cameras.end(); ++first) {
    for (auto second = first + 1; second != rig.cameras.end(); ++second) {
      if (first->modality == second->modality && rig.places(*first, *second))
        candidates.push_back(computeOverlap(*first, *second, depths));
    }
  }
  return chooseForest(rig, candidates);
}

std::optional<Overlap> findParent(const Rig& rig, std::span<const Overlap> forest,
                                  const std::string& child) {
  const Camera& orphan = rig.cameras[rig.cameraNumber(child)];
  OverlapCandidate best;
  for (const Camera& parent : rig.cameras) {
    const OverlapCandidate candidate = computeOverlap(parent, orphan, {});
    if (parent.modality == orphan.modality && rig.places(parent, orphan) &&
        candidate.share > best.share && !findFault(rig, forest, candidate.link))
      best = candidate;
  }
  return best.share > kLeastShare ? std::optional(best.link) : std::nullopt;
}

std::optional<RigFault> findDoubt(const Rig& rig, const Overlap& link, const DepthRange& depths) {
  const Camera& parent = rig.cameras[rig.cameraNumber(link.parent)];
  const Camera& child = rig.cameras[rig.cameraNumber(link.child)];
  if (parent.modality != child.modality) {
    return RigFault{
        "thermal and visual images do not look alike, so nothing is matched between them and each "
        "detects for itself",
        "The link does no harm, and can be removed"};
  }
  if (!parent.lens || !child.lens || !rig.places(parent, child)) return std::nullopt;
  for (const auto& [camera, other, box] :
       {std::tie(parent, child, link.parent_box), std::tie(child, parent, link.child_box)}) {
    const SharedView view(camera, other, depths);
    if (view.touches(box)) continue;
    return RigFault{
        fmt::format("by the calibration, {} sees nothing of the box in {} from {:g} to {:g} m",
                    other.name, camera.name, depths.near_m, depths.far_m),
        view.share() > 0.0 ? "Move the box to where the views overlap"
                           : "Remove the link, or check the cameras' poses"};
  }
  return std::nullopt;
}

std::vector<Overlap> effectiveOverlaps(const Rig& rig) {
  return rig.overlaps ? *rig.overlaps : computeOverlaps(rig);
}

std::optional<RigFault> findFault(const Rig& rig, std::span<const Overlap> others,
                                  const Overlap& link) {
  for (const std::string& name : {link.parent, link.child}) {
    if (!rig.findCamera(name)) {
      return RigFault{"no camera is named " + excerpt(name),
                      "Use one of " + joinNames(rig.cameraNames())};
    }
  }
  const auto parent_link = [&](const std::string& name) {
    return std::ranges::find(others, name, &Overlap::child);
  };
  if (parent_link(link.child) != others.end()) {
    return RigFault{link.child + " has two parents", "Keep one of its overlaps"};
  }
  std::string ancestor = link.parent;
  for (std::size_t hops = 0; hops < others.size() && ancestor != link.child; ++hops) {
    if (const auto above = parent_link(ancestor); above != others.end()) ancestor = above->parent;
  }
  if (ancestor == link.child) {
    return RigFault{link.child + " would be its own ancestor", "Remove one overlap of the cycle"};
  }
  if (auto fault = boxFault(rig.cameras[*rig.findCamera(link.parent)], link.parent_box))
    return fault;
  return boxFault(rig.cameras[*rig.findCamera(link.child)], link.child_box);
}

}  // namespace boresight
