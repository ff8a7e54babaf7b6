#pragma once

#include <array>
#include <cstring>

#include "estimator/pixels/kernels.h"
#include "estimator/pixels/pyramid.h"

// SIMD vectors are passed by reference here, because the ABI for passing wide ones by value differs
// with and without AVX.
namespace boresight::kernels {

inline constexpr std::array<int, 16> kRingX{0, 1, 2, 3, 3, 3, 2, 1, 0, -1, -2, -3, -3, -3, -2, -1};
inline constexpr std::array<int, 16> kRingY{-3, -3, -2, -1, 0, 1, 2, 3, 3, 3, 2, 1, 0, -1, -2, -3};

/// SIMD types that hold `Count` adjacent pixels.
template <int Count>
struct PixelLanes;
template <>
struct PixelLanes<8> {
  using Signed = std::int16_t __attribute__((vector_size(16)));
  using Bits = std::uint16_t __attribute__((vector_size(16)));
};
template <>
struct PixelLanes<16> {
  using Signed = std::int16_t __attribute__((vector_size(32)));
  using Bits = std::uint16_t __attribute__((vector_size(32)));
};

template <typename Lanes>
bool anyLane(const Lanes& lanes) {
  std::array<std::uint64_t, sizeof(Lanes) / 8> words{};
  std::memcpy(words.data(), &lanes, sizeof lanes);
  std::uint64_t any = 0;
  for (const std::uint64_t word : words) any |= word;
  return any != 0;
}

/// Leaves a lane non-zero if its ring of sixteen bits has nine contiguous bits set.
template <typename Bits>
void keepArcs(Bits& ring) {
  Bits run = ring & (ring << 1 | ring >> 15);
  run &= run << 2 | run >> 14;
  run &= run << 4 | run >> 12;
  ring = run & (ring << 8 | ring >> 8);
}

template <int Count, int Shift>
bool scoreLanes(const std::uint16_t* pixels, std::ptrdiff_t width, int threshold,
                std::int16_t* scores) {
  using Signed = PixelLanes<Count>::Signed;
  using Bits = PixelLanes<Count>::Bits;
  // Halved, so that differences fit a signed lane.
  const auto load = [&](std::ptrdiff_t offset, Signed& halved) {
    Bits values;
    std::memcpy(&values, pixels + offset, sizeof values);
    halved = __builtin_convertvector(Shift == 0 ? values >> 1 : values << std::max(Shift - 1, 0),
                                     Signed);
  };
  Signed centre;
  load(0, centre);
  const auto step_to = [&](std::size_t k, Signed& step) {
    load(kRingY[k] * width + kRingX[k], step);
    step -= centre;
  };
  const auto half_threshold = static_cast<std::int16_t>(threshold / 2);
  const Signed margin = Signed{} + half_threshold;

  // Early rejection: an arc of nine contains at least one of any two opposite pixels. Most of an
  // image fails this test.
  Signed may_be_brighter = ~Signed{};
  Signed may_be_darker = ~Signed{};
  const auto either = [&](std::size_t k) {
    Signed one;
    Signed other;
    step_to(k, one);
    step_to(k + 8, other);
    may_be_brighter &= (one > margin) | (other > margin);
    may_be_darker &= (one < -margin) | (other < -margin);
  };
  for (const std::size_t k : {0, 2}) {
    either(k);
    either(k + 4);
    if (!anyLane(may_be_brighter | may_be_darker)) return false;
  }
  Bits brighter{};
  Bits darker{};
  Signed sum{};
#pragma GCC unroll 16
  for (std::size_t k = 0; k < kRingX.size(); ++k) {
    Signed step;
    step_to(k, step);
    brighter += brighter - __builtin_convertvector(step > margin, Bits);
    darker += darker - __builtin_convertvector(step < -margin, Bits);
    sum += (step > -step ? step : -step) >> 4;
  }
  keepArcs(brighter);
  keepArcs(darker);
  sum &= (brighter | darker) != 0;
  std::memcpy(scores, &sum, sizeof sum);
  return anyLane(sum);
}

template <int Count>
bool scoreCorners(const Image& image, int x, int y, int threshold, PixelKernels::Scores& scores) {
  scores = {};
  bool any = false;
  for (int first = 0; first < PixelKernels::kScoredPixels; first += Count) {
    const std::uint16_t* pixels = image.row(y) + x + first;
    any |= Pyramid::shiftOf(image) == 0
               ? scoreLanes<Count, 0>(pixels, image.width, threshold, &scores[first])
               : scoreLanes<Count, Pyramid::kEightBitShift>(pixels, image.width, threshold,
                                                            &scores[first]);
  }
  return any;
}

}  // namespace boresight::kernels
