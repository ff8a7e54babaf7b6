#include "estimator/frontend/corners.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "estimator/frontend/patch_search.h"

namespace boresight {
namespace {

constexpr std::array<int, 16> kRingX{0, 1, 2, 3, 3, 3, 2, 1, 0, -1, -2, -3, -3, -3, -2, -1};
constexpr std::array<int, 16> kRingY{-3, -3, -2, -1, 0, 1, 2, 3, 3, 3, 2, 1, 0, -1, -2, -3};
constexpr int kLanes = 8;
constexpr std::size_t kShortlist = 6;
/// It also keeps the lanes that run past a cell's end inside the image's memory.
constexpr int kCornerMargin = static_cast<int>(kBorderPx) + 2;
/// The weaker direction's share of the gradients below which a corner is really an edge.
constexpr float kLeastRoundness = 0.08F;

/// Eight pixels side by side: a vector register on every processor.
using Lanes = std::int16_t __attribute__((vector_size(16)));
using LaneBits = std::uint16_t __attribute__((vector_size(16)));

/// Halved, so that differences fit a signed lane.
Lanes loadHalved(const std::uint16_t* pixels, int shift) {
  LaneBits values;
  std::memcpy(&values, pixels, sizeof values);
  return std::bit_cast<Lanes>(shift == 0 ? values >> 1 : values << (shift - 1));
}

bool anyLane(Lanes lanes) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(lanes);
  return (halves[0] | halves[1]) != 0;
}

/// Not zero where nine neighbouring bits of a ring of sixteen are set.
LaneBits arcs(LaneBits ring) {
  const auto turned = [](LaneBits bits, int by) { return bits << by | bits >> (16 - by); };
  LaneBits run = ring & turned(ring, 1);
  run &= turned(run, 2);
  run &= turned(run, 4);
  return run & turned(ring, 8);
}

template <int Shift>
Lanes scoreShifted(const std::uint16_t* pixels, std::ptrdiff_t width, int threshold) {
  const Lanes centre = loadHalved(pixels, Shift);
  const auto halved = static_cast<std::int16_t>(threshold / 2);
  const Lanes margin = Lanes{} + halved;
  const auto difference = [&](std::size_t k) {
    return loadHalved(pixels + kRingY[k] * width + kRingX[k], Shift) - centre;
  };
  // An arc of nine holds one of any two opposite pixels. Most of an image fails this.
  const auto either = [&](std::size_t k, Lanes& brighter, Lanes& darker) {
    brighter &= (difference(k) > margin) | (difference(k + 8) > margin);
    darker &= (difference(k) < -margin) | (difference(k + 8) < -margin);
  };
  Lanes may_be_brighter = ~Lanes{};
  Lanes may_be_darker = ~Lanes{};
  for (const std::size_t k : {0, 2}) {
    either(k, may_be_brighter, may_be_darker);
    either(k + 4, may_be_brighter, may_be_darker);
    if (!anyLane(may_be_brighter | may_be_darker)) return Lanes{};
  }
  LaneBits brighter{};
  LaneBits darker{};
  Lanes sum{};
#pragma GCC unroll 16
  for (std::size_t k = 0; k < kRingX.size(); ++k) {
    const Lanes step = difference(k);
    brighter += brighter - std::bit_cast<LaneBits>(step > margin);
    darker += darker - std::bit_cast<LaneBits>(step < -margin);
    sum += (step > -step ? step : -step) >> 4;
  }
  return ((arcs(brighter) | arcs(darker)) != 0) & sum;
}

Lanes scoreLanes(const Image& image, int x, int y, int threshold) {
  return (Pyramid::shiftOf(image) == 0
              ? scoreShifted<0>
              : scoreShifted<Pyramid::kEightBitShift>)(image.row(y) + x, image.width, threshold);
}

}  // namespace
float cornerStrength(const Image& image, int x, int y) {
  float xx = 0.0F;
  float xy = 0.0F;
  float yy = 0.0F;
  for (int row = y - 3; row <= y + 3; ++row) {
    for (const std::uint16_t* pixel = image.row(row) + x - 3; pixel <= image.row(row) + x + 3;
         ++pixel) {
      const auto dx = static_cast<float>(pixel[1] - pixel[-1]);
      const auto dy = static_cast<float>(pixel[image.width] - pixel[-image.width]);
      xx += dx * dx;
      xy += dx * dy;
      yy += dy * dy;
    }
  }
  const float smaller = 0.5F * (xx + yy - std::sqrt((xx - yy) * (xx - yy) + 4.0F * xy * xy));
  return smaller > kLeastRoundness * (xx + yy) ? smaller : 0.0F;
}

std::vector<FastCorner> fastCorners(const Image& image, const Box& cell, int threshold) {
  const int left = std::max(cell.x, kCornerMargin);
  const int top = std::max(cell.y, kCornerMargin);
  const int width = std::min(cell.x + cell.width, image.width - kCornerMargin) - left;
  const int height = std::min(cell.y + cell.height, image.height - kCornerMargin) - top;
  std::vector<FastCorner> corners;
  if (width <= 0 || height <= 0) return corners;
  // With a rim of one pixel, and room for the last lanes.
  Eigen::Array<std::int16_t, Eigen::Dynamic, Eigen::Dynamic> scores(width + 2 + kLanes, height + 2);
  for (int y = 0; y < height + 2; ++y) {
    for (int x = 0; x < width + 2; x += kLanes) {
      const Lanes lanes = scoreLanes(image, left + x - 1, top + y - 1, threshold);
      std::memcpy(&scores(x, y), &lanes, sizeof lanes);
      if (y == 0 || y > height || !anyLane(lanes)) continue;
      for (int i = std::max(x, 1); i < std::min(x + kLanes, width + 1); ++i) {
        if (scores(i, y) > 0) corners.push_back({scores(i, y), {i, y}});
      }
    }
  }
  std::erase_if(corners, [&](const FastCorner& corner) {
    const std::int16_t* at = &scores(corner.pixel.x(), corner.pixel.y());
    const std::int16_t* above = at - scores.rows();
    const std::int16_t* below = at + scores.rows();
    // Of equals, the first in the order of reading stays.
    return std::max({at[-1], above[-1], above[0], above[1]}) >= *at ||
           std::max({at[1], below[-1], below[0], below[1]}) > *at;
  });
  for (FastCorner& corner : corners) corner.pixel += Eigen::Vector2i(left - 1, top - 1);
  return corners;
}

int fastScore(const Image& image, int x, int y, int threshold) {
  return scoreLanes(image, x, y, threshold)[0];
}

std::optional<Eigen::Vector2f> bestCorner(
    const Image& image, const Box& cell, int threshold,
    const std::function<bool(const Eigen::Vector2f&)>& allowed) {
  const int right = std::min(cell.x + cell.width, image.width - kCornerMargin);
  const int bottom = std::min(cell.y + cell.height, image.height - kCornerMargin);
  std::array<FastCorner, kShortlist> shortlist{};
  FastCorner* weakest = shortlist.data();
  for (int y = std::max(cell.y, kCornerMargin); y < bottom; ++y) {
    for (int left = std::max(cell.x, kCornerMargin); left < right; left += kLanes) {
      const Lanes scores = scoreLanes(image, left, y, threshold);
      if (!anyLane(scores > static_cast<std::int16_t>(weakest->score))) continue;
      for (int x = left; x < std::min(left + kLanes, right); ++x) {
        const FastCorner candidate{scores[x - left], {x, y}};
        if (candidate.score <= weakest->score || !allowed(candidate.pixel.cast<float>())) continue;
        *weakest = candidate;
        weakest = &*std::ranges::min_element(shortlist, {}, &FastCorner::score);
      }
    }
  }
  std::optional<Eigen::Vector2f> best;
  float strongest = 0.0F;
  for (const FastCorner& candidate : shortlist) {
    const float strength = candidate.score > 0
                               ? cornerStrength(image, candidate.pixel.x(), candidate.pixel.y())
                               : 0.0F;
    if (strength > strongest) {
      strongest = strength;
      best = candidate.pixel.cast<float>();
    }
  }
  return best;
}

}  // namespace boresight
