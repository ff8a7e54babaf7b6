#include "io/report/canvas.h"

#include <algorithm>
#include <array>

namespace boresight {

void Canvas::line(const Vector2d& from, const Vector2d& to, Colour colour, double weight) {
  stroke(std::array{from, to}, colour, weight);
}

void Canvas::frame(const Area& area, Colour colour) {
  stroke(std::array<Vector2d, 5>{area.min(), area.corner(Area::BottomRight), area.max(),
                                 area.corner(Area::TopLeft), area.min()},
         colour, 1.0);
}

std::string Canvas::elided(std::string text, double width) const {
  if (textWidth(text) <= width) return text;
  const auto continues = [](char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
  };
  for (std::size_t kept = std::min<std::size_t>(text.size() / 2, 200); kept > 0; --kept) {
    std::size_t head = kept;
    std::size_t tail = text.size() - kept;
    while (head > 0 && continues(text[head])) --head;
    while (tail < text.size() && continues(text[tail])) ++tail;
    std::string shorter = text.substr(0, head).append("…").append(text, tail);
    if (textWidth(shorter) <= width) return shorter;
  }
  return "…";
}

Colour mix(Colour a, Colour b, double share_of_b) {
  Colour result = 0;
  for (const unsigned shift : {0U, 8U, 16U}) {
    const double value = std::lerp(a >> shift & 0xFFU, b >> shift & 0xFFU, share_of_b);
    result |= static_cast<Colour>(std::lround(value)) << shift;
  }
  return result;
}

Colour heatColour(double share) {
  constexpr std::array<Colour, 5> kStops{0x2a1a5e, 0x33569a, 0x1f918f, 0x6cc659, 0xfbe62a};
  const double place = (share > 0.0 ? std::min(share, 1.0) : 0.0) * (kStops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), kStops.size() - 2);
  return mix(kStops[below], kStops[below + 1], place - static_cast<double>(below));
}

Area fitInto(const Area& room, const Vector2d& shape) {
  const Vector2d half = 0.5 * std::max(room.sizes().cwiseQuotient(shape).minCoeff(), 0.0) * shape;
  return {room.center() - half, room.center() + half};
}

double roundUp(double value) {
  if (!(value > 0.0 && std::isfinite(value))) return 1.0;
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  for (const double step : {1.0, 2.0, 5.0}) {
    if (step * power >= value) return step * power;
  }
  return 10.0 * power;
}

}  // namespace boresight
