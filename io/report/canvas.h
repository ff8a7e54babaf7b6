#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/rotation.h"

namespace boresight {

/// 0xRRGGBB
using Colour = std::uint32_t;
using Area = Eigen::AlignedBox2d;

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<Colour> pixels;  ///< Row by row.
};

/// The colours that suit a canvas's background.
struct Inks {
  Colour text;
  Colour muted;
  Colour line;
  Colour paper;
  Colour accent;
  Colour good;
  Colour warning;
  Colour error;
};

enum class Align : std::uint8_t { kLeft, kCentre, kRight };

/// Something to draw on, x right and y down. The window and the PDF report draw the same figures.
class Canvas {
 public:
  Canvas() = default;
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  virtual ~Canvas() = default;

  [[nodiscard]] virtual Inks inks() const = 0;
  /// From one line of text to the next. Figures size everything by it.
  [[nodiscard]] virtual double lineHeight() const = 0;
  [[nodiscard]] virtual double textWidth(const std::string& text) const = 0;

  virtual void fill(const Area& area, Colour colour) = 0;
  /// Through the points; `weight` 1 is a hairline.
  virtual void stroke(std::span<const Vector2d> points, Colour colour, double weight) = 0;
  virtual void disc(const Vector2d& centre, double radius, Colour colour) = 0;
  /// One line of plain text, centred vertically on `at`.
  virtual void write(const Vector2d& at, const std::string& text, Align align, Colour colour) = 0;
  virtual void paint(const Area& area, const Picture& picture, bool smooth) = 0;

  void line(const Vector2d& from, const Vector2d& to, Colour colour, double weight = 1.0);
  void frame(const Area& area, Colour colour);
  /// Shortened in its middle to that width.
  [[nodiscard]] std::string elided(std::string text, double width) const;
};

using Figure = std::function<void(Canvas&, const Area&)>;

struct Table {
  std::vector<std::string> headings;
  std::vector<std::vector<std::string>> rows;
};

/// From dark blue at 0 over green to yellow at 1. Its brightness rises evenly, so it reads with any
/// colour vision.
[[nodiscard]] Colour heatColour(double share);
[[nodiscard]] Colour mix(Colour a, Colour b, double share_of_b);

/// The largest area with the aspect ratio of `shape`, centred in `room`.
[[nodiscard]] Area fitInto(const Area& room, const Vector2d& shape);
/// The nearest of 1, 2 and 5 times a power of ten that is not less.
[[nodiscard]] double roundUp(double value);

}  // namespace boresight
