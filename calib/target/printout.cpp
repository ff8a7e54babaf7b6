#include "calib/target/printout.h"

#include <fmt/core.h>

#include "io/board/pattern.h"
#include "io/report/pdf_canvas.h"

namespace boresight {
namespace {

constexpr double kMillimetre = 1e-3 * kPointsPerMetre;
// In millimetres.
constexpr double kUnprintable = 8.0;
constexpr double kFooter = 26.0;

std::pair<std::string, Vector2d> paperFor(const Vector2d& needed_mm) {
  const std::array<Vector2d, 5> sheets{
      {{210, 297}, {297, 420}, {420, 594}, {594, 841}, {841, 1189}}};
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    for (const Vector2d& sheet : {sheets[i], Vector2d(sheets[i].reverse())}) {
      if ((sheet - needed_mm).minCoeff() >= 0.0) return {fmt::format("A{}, ", 4 - i), sheet};
    }
  }
  return {"", needed_mm.array().ceil().max(210.0)};
}

std::string sizesOf(const Target& target) {
  std::vector<std::string> parts{target.title()};
  if (target.coded()) parts.push_back(target.dictionary);
  for (const TargetField& field : targetFields(target.type)) {
    if (field.size != nullptr)
      parts.push_back(fmt::format("{} {:g}{}{}", field.key, target.*field.size,
                                  *field.unit != 0 ? " " : "", field.unit));
  }
  return joinNames(parts);
}

void drawRuler(PdfCanvas& canvas, const Vector2d& start, int length_mm) {
  for (int mm = 0; mm <= length_mm; ++mm) {
    const Vector2d foot = start + Vector2d(mm * kMillimetre, 0.0);
    const double tick_mm = 1.5 + (mm % 5 == 0 ? 1.0 : 0.0) + (mm % 10 == 0 ? 1.5 : 0.0);
    canvas.line(foot, foot + Vector2d(0.0, tick_mm * kMillimetre), 0);
    if (mm % 50 == 0)
      canvas.write(foot + Vector2d(0.0, 6.0 * kMillimetre), fmt::format("{} mm", mm),
                   Align::kCentre, 0);
  }
  canvas.line(start, start + Vector2d(length_mm * kMillimetre, 0.0), 0);
}

std::vector<Vector2d> bevelled(const std::vector<Vector2d>& loop, const Board& board) {
  // The bridge that is left between two holes is 1.4 times as wide as this cut.
  const double cut = std::min(0.001, 0.03 * board.pitch());
  std::vector<Vector2d> result;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    if ((loop[i].cwiseAbs() - board.halfSize()).maxCoeff() > 1e-7) {
      result.push_back(loop[i]);
      continue;
    }
    for (const std::size_t step : {loop.size() - 1, std::size_t{1}})
      result.emplace_back(loop[i] + cut * (loop[(i + step) % loop.size()] - loop[i]).normalized());
  }
  return result;
}

}  // namespace

Printout printTarget(const Board& board) {
  const Pattern pattern(board);
  const Vector2d sheet_mm = 2e3 * (pattern.halfSize().array() + pattern.margin())
                                      .max(pattern.halfSize().array() + 1e-3 * kUnprintable);
  const auto [name, paper_mm] = paperFor(sheet_mm + Vector2d(0.0, kFooter));
  PdfCanvas canvas(kMillimetre * paper_mm, board.target().title());
  const Vector2d centre = 0.5 * kMillimetre * (paper_mm - Vector2d(0.0, kFooter));
  const auto on_page = [&](const Vector2d& at) {
    return Vector2d(centre + kPointsPerMetre * Vector2d(at.x(), -at.y()));
  };
  std::vector<std::vector<Vector2d>> loops = pattern.outlines();
  for (std::vector<Vector2d>& loop : loops) std::ranges::transform(loop, loop.begin(), on_page);
  canvas.fillLoops(loops, 0);
  for (const Vector2d& disc : pattern.discs())
    canvas.disc(on_page(disc), kPointsPerMetre * pattern.discRadius(), 0);

  canvas.setFont(7.0);
  const int ruler_mm = static_cast<int>((paper_mm.x() - 4.0 * kUnprintable) / 50.0) * 50;
  const Vector2d footer = kMillimetre * Vector2d(2.0 * kUnprintable, paper_mm.y() - kFooter);
  drawRuler(canvas, footer, ruler_mm);
  canvas.write(footer + Vector2d(0.0, 11.0 * kMillimetre), sizesOf(board.target()), Align::kLeft,
               0);
  canvas.write(
      footer + Vector2d(0.0, 15.0 * kMillimetre),
      fmt::format("Print at 100%. The pattern must measure {:.1f} x {:.1f} mm; if it does not, "
                  "give the sizes as measured in the target's file.",
                  2e3 * pattern.halfSize().x(), 2e3 * pattern.halfSize().y()),
      Align::kLeft, 0);
  return {canvas.finish(), fmt::format("{}{:g} x {:g} mm", name, paper_mm.x(), paper_mm.y())};
}

std::string cuttingAdvice(const Target& target) {
  return target.coded()
             ? "Cut it from matt film that is stuck on bare metal, and peel off the light parts; "
               "from a plate the insides of the markers would fall out."
             : "Cut it through a stiff plate and hold that before something warmer or cooler, or "
               "from matt film that is stuck on bare metal.";
}

std::string cuttingSvg(const Board& board) {
  const Pattern pattern(board);
  const Vector2d half = 1e3 * (pattern.halfSize().array() + pattern.margin());
  std::string text = fmt::format(
      "{0}<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{1:.3f}mm\" height=\"{2:.3f}mm\" "
      "viewBox=\"0 0 {1:.3f} {2:.3f}\">\n<title>{3}</title>\n<desc>{4}</desc>\n"
      "<g fill=\"none\" stroke=\"#f00\" stroke-width=\"0.1\">\n",
      kCuttingSvgStart, 2.0 * half.x(), 2.0 * half.y(), sizesOf(board.target()),
      cuttingAdvice(board.target()));
  for (const std::vector<Vector2d>& loop : pattern.outlines()) {
    text += "<polygon points=\"";
    for (const Vector2d& at : board.target().coded() ? loop : bevelled(loop, board))
      text += fmt::format("{:.3f},{:.3f} ", half.x() + 1e3 * at.x(), half.y() - 1e3 * at.y());
    text += "\"/>\n";
  }
  for (const Vector2d& at : pattern.discs()) {
    text +=
        fmt::format("<circle cx=\"{:.3f}\" cy=\"{:.3f}\" r=\"{:.3f}\"/>\n", half.x() + 1e3 * at.x(),
                    half.y() - 1e3 * at.y(), 1e3 * pattern.discRadius());
  }
  return text +
         fmt::format("<rect width=\"{:.3f}\" height=\"{:.3f}\" stroke=\"#00f\"/>\n</g>\n</svg>\n",
                     2.0 * half.x(), 2.0 * half.y());
}

Picture pictureOf(const Board& board, int pixels) {
  const Pattern pattern(board);
  const Vector2d half = pattern.halfSize().array() + pattern.margin();
  const double step = 2.0 * half.maxCoeff() / pixels;
  const Vector2i size = (2.0 * half / step).array().round().max(1.0).cast<int>();
  Picture picture{size.x(), size.y(), {}};
  picture.pixels.reserve(static_cast<std::size_t>(size.x()) * size.y());
  for (int y = 0; y < size.y(); ++y) {
    for (int x = 0; x < size.x(); ++x) {
      const Vector2d at((x + 0.5) * step - half.x(), half.y() - (y + 0.5) * step);
      picture.pixels.push_back(
          mix(0xffffff, 0, std::min(pattern.darkness(at, Vector2d::Constant(0.5 * step)), 1.0)));
    }
  }
  return picture;
}

}  // namespace boresight
