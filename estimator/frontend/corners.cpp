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
constexpr int kLanes = 16;
constexpr std::size_t kShortlist = 6;
/// The weaker direction's share of the gradients below which a corner is really an edge.
constexpr float kLeastRoundness = 0.08F;

/// Whether nine neighbouring bits of a ring of sixteen are set.
constexpr std::uint16_t hasArc(std::uint16_t ring) {
  const auto turned = [](std::uint16_t bits, unsigned by) {
    return static_cast<std::uint16_t>(bits << by | bits >> (16U - by));
  };
  std::uint16_t run = ring & turned(ring, 1);
  run &= turned(run, 2);
  run &= turned(run, 4);
  return run & turned(ring, 8);
}

/// The segment test for kLanes pixels in a row, without a branch, so that it runs on vectors.
std::array<std::uint16_t, kLanes> testRow(const std::uint16_t* centre, std::ptrdiff_t width,
                                          int threshold) {
  // Halved values and thresholds add up within a signed 16-bit lane.
  const auto halved = [](std::uint16_t value) { return static_cast<std::int16_t>(value >> 1U); };
  const auto margin = static_cast<std::int16_t>(threshold / 2);
  std::array<std::uint16_t, kLanes> brighter{};
  std::array<std::uint16_t, kLanes> darker{};
  for (std::size_t k = 0; k < kRingX.size(); ++k) {
    const std::uint16_t* ring = centre + kRingY[k] * width + kRingX[k];
#pragma omp simd
    for (int i = 0; i < kLanes; ++i) {
      const auto difference = static_cast<std::int16_t>(halved(ring[i]) - halved(centre[i]));
      brighter[i] = static_cast<std::uint16_t>(2 * brighter[i] + (difference >= margin ? 1 : 0));
      darker[i] = static_cast<std::uint16_t>(
          2 * darker[i] + (static_cast<std::int16_t>(-difference) >= margin ? 1 : 0));
    }
  }
#pragma omp simd
  for (int i = 0; i < kLanes; ++i) brighter[i] = hasArc(brighter[i]) | hasArc(darker[i]);
  return brighter;
}

/// The smaller eigenvalue of the gradients' second moments over 7 x 7 pixels; zero on an edge.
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

struct Candidate {
  int score = 0;
  Eigen::Vector2i pixel = Eigen::Vector2i::Zero();
};

}  // namespace

int fastScore(const Image& image, int x, int y, int threshold) {
  const int centre = image.row(y)[x];
  unsigned brighter = 0;
  unsigned darker = 0;
  int sum = 0;
  for (std::size_t k = 0; k < kRingX.size(); ++k) {
    const int difference = image.row(y + kRingY[k])[x + kRingX[k]] - centre;
    brighter = 2 * brighter + (difference > threshold ? 1 : 0);
    darker = 2 * darker + (-difference > threshold ? 1 : 0);
    sum += std::max(std::abs(difference) - threshold, 0);
  }
  return (hasArc(static_cast<std::uint16_t>(brighter)) |
          hasArc(static_cast<std::uint16_t>(darker))) != 0
             ? sum
             : 0;
}

std::optional<Eigen::Vector2f> bestCorner(
    const Image& image, const Box& cell, int threshold,
    const std::function<bool(const Eigen::Vector2f&)>& allowed) {
  // The margin also keeps the lanes that run past the cell's end inside the image's memory.
  constexpr int kMargin = static_cast<int>(kBorderPx) + 2;
  const int right = std::min(cell.x + cell.width, image.width - kMargin);
  const int bottom = std::min(cell.y + cell.height, image.height - kMargin);
  std::array<Candidate, kShortlist> shortlist{};
  for (int y = std::max(cell.y, kMargin); y < bottom; ++y) {
    for (int left = std::max(cell.x, kMargin); left < right; left += kLanes) {
      const std::array<std::uint16_t, kLanes> passed =
          testRow(image.row(y) + left, image.width, threshold);
      if (passed == std::array<std::uint16_t, kLanes>{}) continue;
      for (int x = left; x < std::min(left + kLanes, right); ++x) {
        if (passed[x - left] == 0) continue;
        const Candidate candidate{fastScore(image, x, y, threshold), {x, y}};
        Candidate& weakest = *std::ranges::min_element(shortlist, {}, &Candidate::score);
        if (candidate.score > weakest.score && allowed(candidate.pixel.cast<float>()))
          weakest = candidate;
      }
    }
  }
  std::optional<Eigen::Vector2f> best;
  float strongest = 0.0F;
  for (const Candidate& candidate : shortlist) {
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
