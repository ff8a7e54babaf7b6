#include "io/report/pdf_canvas.h"

#include <cairo-pdf.h>

#include "core/base/error.h"

namespace boresight {
namespace {

/// Cairo gives up the whole file at the first byte that is not UTF-8, and file names can hold any.
std::string printable(const std::string& text) {
  std::string result;
  for (std::size_t i = 0; i < text.size();) {
    const auto byte = [&](std::size_t at) -> unsigned {
      return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U;
    };
    const int length = std::countl_one(static_cast<std::uint8_t>(byte(i)));
    unsigned code = byte(i) & 0x7FU >> static_cast<unsigned>(length);
    bool valid = length != 1 && length <= 4;
    for (int k = 1; k < length && valid; ++k) {
      valid = (byte(i + k) & 0xC0U) == 0x80U;
      code = code << 6U | (byte(i + k) & 0x3FU);
    }
    constexpr std::array<unsigned, 5> kLeast{0x20, 0, 0xA0, 0x800, 0x10000};
    valid = valid && code >= kLeast.at(length) && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 &&
            (code & 0xFFFEU) != 0xFFFE && (code < 0xFDD0 || code > 0xFDEF);
    const std::size_t taken = valid ? std::max(length, 1) : 1;
    result += valid ? text.substr(i, taken) : "?";
    i += taken;
  }
  return result;
}

}  // namespace

struct PdfCanvas::Cairo {
  std::string bytes;
  std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface{nullptr,
                                                                             cairo_surface_destroy};
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context{nullptr, cairo_destroy};

  [[nodiscard]] cairo_t* with(Colour colour) const {
    const auto part = [&](unsigned shift) { return (colour >> shift & 0xFFU) / 255.0; };
    cairo_set_source_rgb(context.get(), part(16), part(8), part(0));
    return context.get();
  }
  void trace(std::span<const Vector2d> points) const {
    cairo_new_sub_path(context.get());
    for (const Vector2d& point : points) {
      if (point.allFinite()) cairo_line_to(context.get(), point.x(), point.y());
    }
  }
};

PdfCanvas::PdfCanvas(const Vector2d& page_size, const std::string& title)
    : cairo_(std::make_unique<Cairo>()) {
  const auto append = [](void* bytes, const unsigned char* data, unsigned size) {
    static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), size);
    return CAIRO_STATUS_SUCCESS;
  };
  cairo_->surface.reset(
      cairo_pdf_surface_create_for_stream(append, &cairo_->bytes, page_size.x(), page_size.y()));
  cairo_pdf_surface_set_metadata(cairo_->surface.get(), CAIRO_PDF_METADATA_TITLE,
                                 printable(title).c_str());
  cairo_->context.reset(cairo_create(cairo_->surface.get()));
  cairo_set_tolerance(cairo_->context.get(), 0.005);
  setFont(8.0);
}

PdfCanvas::~PdfCanvas() = default;

void PdfCanvas::setFont(double size, bool bold) {
  font_size_ = size;
  cairo_select_font_face(cairo_->context.get(), "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                         bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(cairo_->context.get(), size);
}

void PdfCanvas::fillLoops(const std::vector<std::vector<Vector2d>>& loops, Colour colour) {
  for (const std::vector<Vector2d>& loop : loops) cairo_->trace(loop);
  cairo_fill(cairo_->with(colour));
}

void PdfCanvas::newPage() { cairo_show_page(cairo_->context.get()); }

std::string PdfCanvas::finish() {
  const cairo_status_t status = cairo_status(cairo_->context.get());
  cairo_surface_finish(cairo_->surface.get());
  if (status != CAIRO_STATUS_SUCCESS) {
    throw Error({}, std::string("the PDF cannot be drawn: ") + cairo_status_to_string(status),
                "Check that a font such as DejaVu Sans is installed");
  }
  return std::move(cairo_->bytes);
}

Inks PdfCanvas::inks() const {
  return {0x1c2127, 0x5b6572, 0xccd2d9, 0xffffff, 0x0072b2, 0x007a59, 0x946200, 0xbf4a00};
}

double PdfCanvas::textWidth(const std::string& text) const {
  cairo_text_extents_t extents;
  cairo_text_extents(cairo_->context.get(), printable(text).c_str(), &extents);
  return extents.x_advance;
}

void PdfCanvas::fill(const Area& area, Colour colour) {
  cairo_rectangle(cairo_->context.get(), area.min().x(), area.min().y(), area.sizes().x(),
                  area.sizes().y());
  cairo_fill(cairo_->with(colour));
}

void PdfCanvas::stroke(std::span<const Vector2d> points, Colour colour, double weight) {
  cairo_->trace(points);
  cairo_set_line_width(cairo_->context.get(), 0.4 * weight);
  cairo_stroke(cairo_->with(colour));
}

void PdfCanvas::disc(const Vector2d& centre, double radius, Colour colour) {
  cairo_new_path(cairo_->context.get());
  cairo_arc(cairo_->context.get(), centre.x(), centre.y(), radius, 0.0, 2.0 * kPi);
  cairo_fill(cairo_->with(colour));
}

void PdfCanvas::write(const Vector2d& at, const std::string& text, Align align, Colour colour) {
  cairo_move_to(cairo_->context.get(), at.x() - 0.5 * static_cast<int>(align) * textWidth(text),
                at.y() + 0.36 * font_size_);
  cairo_show_text(cairo_->with(colour), printable(text).c_str());
  cairo_new_path(cairo_->context.get());
}

void PdfCanvas::paint(const Area& area, const Picture& picture, bool smooth) {
  if (picture.pixels.empty() || !(area.volume() > 0.0)) return;
  cairo_surface_t* image =
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, picture.width, picture.height);
  std::ranges::copy(picture.pixels, reinterpret_cast<Colour*>(cairo_image_surface_get_data(image)));
  cairo_surface_mark_dirty(image);
  cairo_t* context = cairo_->context.get();
  cairo_save(context);
  cairo_translate(context, area.min().x(), area.min().y());
  cairo_scale(context, area.sizes().x() / picture.width, area.sizes().y() / picture.height);
  cairo_set_source_surface(context, image, 0.0, 0.0);
  cairo_pattern_set_filter(cairo_get_source(context),
                           smooth ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
  cairo_paint(context);
  cairo_restore(context);
  cairo_surface_destroy(image);
}

}  // namespace boresight
