#pragma once

#include <memory>

#include "io/report/canvas.h"

namespace boresight {

inline constexpr double kPointsPerMetre = 72.0 / 0.0254;

/// The pages of a PDF file, in points.
class PdfCanvas final : public Canvas {
 public:
  PdfCanvas(const Vector2d& page_size, const std::string& title);
  PdfCanvas(const PdfCanvas&) = delete;
  PdfCanvas& operator=(const PdfCanvas&) = delete;
  ~PdfCanvas() override;

  void setFont(double size, bool bold = false);
  /// As one shape, so that no seam shows where its parts meet. Loops inside loops are holes.
  void fillLoops(const std::vector<std::vector<Vector2d>>& loops, Colour colour);
  void newPage();
  /// The file's bytes. Nothing can be drawn afterwards.
  [[nodiscard]] std::string finish();

  [[nodiscard]] Inks inks() const override;
  [[nodiscard]] double lineHeight() const override { return 1.4 * font_size_; }
  [[nodiscard]] double textWidth(const std::string& text) const override;
  void fill(const Area& area, Colour colour) override;
  void stroke(std::span<const Vector2d> points, Colour colour, double weight) override;
  void disc(const Vector2d& centre, double radius, Colour colour) override;
  void write(const Vector2d& at, const std::string& text, Align align, Colour colour) override;
  void paint(const Area& area, const Picture& picture, bool smooth) override;

 private:
  struct Cairo;
  std::unique_ptr<Cairo> cairo_;
  double font_size_ = 0.0;
};

}  // namespace boresight
