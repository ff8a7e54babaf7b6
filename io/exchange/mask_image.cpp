#include "io/exchange/mask_image.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include <opencv2/imgproc.hpp>

namespace boresight {
namespace {

using Contour = std::vector<cv::Point>;

/// Where the mask's edges cross the row, from left to right.
std::vector<double> crossingsOf(const Mask& mask, int row) {
  std::vector<double> crossings;
  for (std::size_t i = 0; i < mask.corners.size(); ++i) {
    const Eigen::Vector2d& a = mask.corners[i];
    const Eigen::Vector2d& b = mask.corners[(i + 1) % mask.corners.size()];
    if ((a.y() > row) != (b.y() > row))
      crossings.push_back(a.x() + (row - a.y()) * (b.x() - a.x()) / (b.y() - a.y()));
  }
  std::ranges::sort(crossings);
  return crossings;
}

Contour simplified(const Contour& contour, double tolerance) {
  Contour corners;
  cv::approxPolyDP(contour, corners, tolerance, true);
  if (corners.size() >= 4) return corners;
  // A speck or a thin line collapses, so it is traced finely. A real triangle has a larger area.
  if (corners.size() == 3 && cv::contourArea(corners) > 16.0 * tolerance * tolerance)
    return corners;
  cv::approxPolyDP(contour, corners, 0.1, true);
  return corners;
}

/// Joins the hole to the outline by an edge that is walked there and back, which the even-odd rule
/// does not count.
void joinHole(const Contour& hole, Contour& outline) {
  std::pair<std::size_t, std::size_t> nearest;
  double least = INFINITY;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    for (std::size_t j = 0; j < hole.size(); ++j) {
      if (const double distance = cv::norm(outline[i] - hole[j]); distance < least) {
        least = distance;
        nearest = {i, j};
      }
    }
  }
  Contour detour{outline[nearest.first]};
  for (std::size_t j = 0; j <= hole.size(); ++j)
    detour.push_back(hole[(nearest.second + j) % hole.size()]);
  outline.insert(outline.begin() + static_cast<std::ptrdiff_t>(nearest.first), detour.begin(),
                 detour.end());
}

/// Empty if the outlines are past the limits.
std::optional<std::vector<Mask>> traceWithin(const cv::Mat& masked, double tolerance_px,
                                             std::size_t most_masks) {
  // Counted first, since finding the contours of a speckled image takes very long.
  cv::Mat labels;
  if (cv::connectedComponents(masked, labels) > static_cast<int>(most_masks) + 1 ||
      cv::connectedComponents(~masked, labels, 4) > static_cast<int>(most_masks * kMostMaskCorners))
    return std::nullopt;
  // A contour runs through the centres of the outermost pixels. At twice the size, that is outside
  // the centres of the image's own.
  cv::Mat doubled;
  cv::resize(masked, doubled, {}, 2.0, 2.0, cv::INTER_NEAREST);
  std::vector<Contour> contours;
  std::vector<cv::Vec4i> family;  // The next, the one before, the first hole and the parent.
  cv::findContours(doubled, contours, family, cv::RETR_CCOMP, cv::CHAIN_APPROX_SIMPLE);
  std::vector<Mask> masks;
  for (std::size_t i = 0; i < contours.size(); ++i) {
    if (family[i][3] >= 0) continue;
    Contour outline = simplified(contours[i], 2.0 * tolerance_px);
    for (int hole = family[i][2]; hole >= 0 && outline.size() <= kMostMaskCorners;
         hole = family[hole][0])
      joinHole(simplified(contours[hole], 2.0 * tolerance_px), outline);
    if (outline.size() > kMostMaskCorners) return std::nullopt;
    Mask& mask = masks.emplace_back();
    for (const cv::Point& point : outline)
      mask.corners.emplace_back(0.5 * point.x - 0.25, 0.5 * point.y - 0.25);
  }
  return masks;
}

}  // namespace

Image paintMasks(std::span<const Mask> masks, int width, int height) {
  Image image(width, height, 8);
  const auto column = [width](double x) {
    return static_cast<int>(std::clamp(std::ceil(x), 0.0, 1.0 * width));
  };
  for (const Mask& mask : masks) {
    for (int y = 0; y < height; ++y) {
      const std::vector<double> crossings = crossingsOf(mask, y);
      for (std::size_t i = 0; i + 1 < crossings.size(); i += 2)
        std::fill(image.row(y) + column(crossings[i]), image.row(y) + column(crossings[i + 1]),
                  std::uint16_t{255});
    }
  }
  return image;
}

TracedMasks traceMasks(const Image& image, std::size_t most_masks) {
  cv::Mat_<std::uint8_t> masked(image.height, image.width);
  const auto half = static_cast<std::uint16_t>(1U << (image.bit_depth - 1));
  std::ranges::transform(image.pixels, masked.begin(), [half](std::uint16_t value) {
    return static_cast<std::uint8_t>(value >= half ? 255 : 0);
  });
  // This ends at the latest when the whole image is one rectangle.
  for (double tolerance_px = kFinestTracePx;; tolerance_px *= 2.0) {
    const int side = tolerance_px > kFinestTracePx ? 2 * cvCeil(tolerance_px) + 1 : 1;
    cv::Mat widened;
    cv::dilate(masked, widened, cv::Mat::ones(side, side, CV_8U));
    if (std::optional<std::vector<Mask>> masks = traceWithin(widened, tolerance_px, most_masks))
      return {std::move(*masks), tolerance_px};
  }
}

}  // namespace boresight
