#include "core/rig/camera_masks.h"

#include <algorithm>
#include <sstream>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {

std::optional<RigFault> findMaskFault(const Camera& camera, const Mask& mask) {
  if (camera.masks.size() >= kMostMasks) {
    return RigFault{fmt::format("{} would have more than {} masks", camera.name, kMostMasks),
                    "Remove some, or cover several with one"};
  }
  if (mask.corners.size() < 3 || mask.corners.size() > kMostMaskCorners) {
    return RigFault{fmt::format("a mask of {} has {} corners", camera.name, mask.corners.size()),
                    fmt::format("Give it 3 to {}", kMostMaskCorners)};
  }
  for (const Vector2d& corner : mask.corners) {
    if ((corner.array().abs() <= kFurthestMaskCornerPx).all()) continue;
    return RigFault{
        fmt::format("a mask of {} has a corner at {:g}, {:g}", camera.name, corner.x(), corner.y()),
        fmt::format("Give pixels of its image of {} x {}", camera.width, camera.height)};
  }
  return std::nullopt;
}

std::optional<RigFault> findEmptyMask(const Camera& camera, const Mask& mask) {
  Eigen::AlignedBox2d bounds;
  for (const Vector2d& corner : mask.corners) bounds.extend(corner);
  if (!bounds.intersects({Vector2d(0.0, 0.0), Vector2d(camera.width - 1, camera.height - 1)}))
    return RigFault{"a mask lies outside the image of " + camera.name,
                    fmt::format("Give pixels within {} x {}", camera.width, camera.height)};
  // Sum the triangle fan from the first corner without signs, so that a self-intersecting polygon
  // has area too.
  double area = 0.0;
  for (std::size_t i = 2; i < mask.corners.size(); ++i) {
    const Vector2d a = mask.corners[i - 1] - mask.corners[0];
    const Vector2d b = mask.corners[i] - mask.corners[0];
    area += 0.5 * std::abs(a.x() * b.y() - a.y() * b.x());
  }
  if (area > 1.0) return std::nullopt;
  return RigFault{"a mask of " + camera.name + " covers no more than a pixel",
                  bounds.max().maxCoeff() <= 1.0
                      ? "Give its corners in pixels, not in shares of the image"
                      : "Give it corners that are not in one line"};
}

void setMasks(Camera& camera, const std::vector<Mask>& masks) {
  Camera changed = camera;
  changed.masks.clear();
  for (const Mask& mask : masks) {
    std::optional<RigFault> fault = findMaskFault(changed, mask);
    if (!fault && std::ranges::count(camera.masks, mask) == 0) fault = findEmptyMask(camera, mask);
    if (fault) throw Error({}, fault->cause, fault->remedy);
    changed.masks.push_back(mask);
  }
  camera = std::move(changed);
}

void addMaskFromText(Rig& rig, const std::string& text, const Place& place) {
  constexpr const char* kRemedy = "Write CAMERA=X,Y,X,Y,X,Y with three or more corners in pixels";
  const std::size_t equals = text.rfind('=');
  if (equals == std::string::npos) throw Error(place, excerpt(text) + " names no camera", kRemedy);
  const std::string name = text.substr(0, equals);
  if (!rig.findCamera(name))
    throw Error(place, "no camera is named " + excerpt(name),
                "Choose from " + joinNames(rig.cameraNames()));
  Camera& camera = rig.cameras[rig.cameraNumber(name)];

  std::string list = text.substr(equals + 1);
  std::ranges::replace(list, ',', ' ');
  std::istringstream words(list);
  std::vector<double> numbers;
  for (std::string word; words >> word;) {
    const std::optional<double> number = parseNumber(word);
    if (!number) throw Error(place, excerpt(word) + " is not a number", kRemedy);
    numbers.push_back(*number);
  }
  if (numbers.size() % 2 != 0) throw Error(place, "the last corner has no y", kRemedy);

  Mask mask;
  for (std::size_t i = 0; i < numbers.size(); i += 2)
    mask.corners.emplace_back(numbers[i], numbers[i + 1]);
  std::optional<RigFault> fault = findMaskFault(camera, mask);
  if (!fault) fault = findEmptyMask(camera, mask);
  if (fault) throw Error(place, fault->cause, fault->remedy);
  camera.masks.push_back(std::move(mask));
}

std::vector<Mask> scaledMasks(std::vector<Mask> masks, double factor) {
  for (Mask& mask : masks) {
    for (Vector2d& corner : mask.corners)
      corner = (factor * (corner.array() + 0.5) - 0.5)
                   .max(-kFurthestMaskCornerPx)
                   .min(kFurthestMaskCornerPx);
  }
  return masks;
}

std::vector<Mask> masksFor(const Camera& to, const Camera& from) {
  if (to.width == from.width || to.width * from.height != from.width * to.height) return from.masks;
  return scaledMasks(from.masks, 1.0 * to.width / from.width);
}

}  // namespace boresight
