#include "core/rig/overlaps.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

constexpr int kGridCells = 48;
constexpr double kLeastShare = 0.05;

/// The part of one camera's image that another also sees.
struct SharedView {
  double share = 0.0;
  Box box;
};

SharedView sharedView(const Camera& camera, const Camera& other, const DepthRange& depths) {
  if (!camera.lens || camera.modality != other.modality) return {};
  const Pose other_from_camera = other.body_from_camera.inverse() * camera.body_from_camera;
  const Eigen::Array2d cell = Eigen::Array2d(camera.width, camera.height) / kGridCells;
  Eigen::AlignedBox2d cells;
  int seen = 0;
  for (int row = 0; row < kGridCells; ++row) {
    for (int column = 0; column < kGridCells; ++column) {
      const Eigen::Array2d corner = cell * Eigen::Array2d(column, row);
      const std::optional<Vector3d> bearing = camera.lens->unproject(corner + 0.5 * cell - 0.5);
      const auto visible = [&](double depth) {
        return other.see(other_from_camera * (*bearing * depth)).has_value();
      };
      if (bearing && (visible(depths.far_m) || visible(depths.near_m) ||
                      visible(std::sqrt(depths.near_m * depths.far_m)))) {
        cells.extend(corner.matrix()).extend((corner + cell).matrix());
        ++seen;
      }
    }
  }
  if (seen == 0) return {};
  const Eigen::Array2i low = cells.min().array().round().cast<int>();
  const Eigen::Array2i size = cells.max().array().round().cast<int>() - low;
  return {static_cast<double>(seen) / (kGridCells * kGridCells),
          {low.x(), low.y(), size.x(), size.y()}};
}

std::optional<RigFault> boxFault(const Camera& camera, const Box& box) {
  if (box.width <= 0 || box.height <= 0) {
    return RigFault{fmt::format("the box in {} is empty", camera.name),
                    "Give it a width and a height"};
  }
  if (box.x < 0 || box.y < 0 || box.x + box.width > camera.width ||
      box.y + box.height > camera.height) {
    return RigFault{fmt::format("the box in {} reaches outside the image", camera.name),
                    fmt::format("Keep it within {} x {} pixels", camera.width, camera.height)};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Overlap> computeOverlaps(const Rig& rig, const DepthRange& depths) {
  const std::size_t count = rig.cameras.size();
  std::vector<std::vector<SharedView>> views(count, std::vector<SharedView>(count));
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < count; ++b) {
      if (a != b) views[a][b] = sharedView(rig.cameras[a], rig.cameras[b], depths);
    }
  }
  // Prim's algorithm; when nothing more can be linked, the first free camera starts a new tree.
  std::vector<Overlap> forest;
  std::vector<bool> placed(count, false);
  for (std::size_t round = 0; round < count; ++round) {
    auto child =
        static_cast<std::size_t>(std::find(placed.begin(), placed.end(), false) - placed.begin());
    std::optional<std::size_t> parent;
    double best = kLeastShare;
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < count; ++b) {
        const double share = std::sqrt(views[a][b].share * views[b][a].share);
        if (placed[a] && !placed[b] && share > best) {
          best = share;
          parent = a;
          child = b;
        }
      }
    }
    placed[child] = true;
    if (parent) {
      forest.push_back({rig.cameras[*parent].name, rig.cameras[child].name,
                        views[*parent][child].box, views[child][*parent].box});
    }
  }
  return forest;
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
