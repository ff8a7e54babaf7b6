#pragma once

#include <algorithm>

namespace boresight {

/// The pixels with x <= column < x + width and y <= row < y + height.
struct Box {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] static Box between(int left, int top, int right, int bottom) {
    return {left, top, right - left, bottom - top};
  }

  /// The first column and row beyond it.
  [[nodiscard]] int right() const { return x + width; }
  [[nodiscard]] int bottom() const { return y + height; }
  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }

  [[nodiscard]] bool contains(double column, double row) const {
    return column >= x - 0.5 && column < right() - 0.5 && row >= y - 0.5 && row < bottom() - 0.5;
  }
  [[nodiscard]] bool contains(const Box& other) const { return intersected(other) == other; }

  [[nodiscard]] Box intersected(const Box& other) const {
    return between(std::max(x, other.x), std::max(y, other.y), std::min(right(), other.right()),
                   std::min(bottom(), other.bottom()));
  }
  [[nodiscard]] Box united(const Box& other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    return between(std::min(x, other.x), std::min(y, other.y), std::max(right(), other.right()),
                   std::max(bottom(), other.bottom()));
  }

  bool operator==(const Box&) const = default;
};

}  // namespace boresight
