#pragma once

#include "io/report/finding.h"
#include "io/report/pdf_canvas.h"

namespace boresight {

/// An A4 document that is filled from the top, and begins a new page where it must.
class Report {
 public:
  explicit Report(const std::string& title);

  [[nodiscard]] Inks inks() const { return canvas_.inks(); }
  /// It stays on one page with the first `room` points of what follows.
  void heading(const std::string& text, double room = 60.0);
  /// A headline in a box of that severity's colour, which is green for a note.
  void verdict(const std::string& text, Severity severity);
  void finding(const Finding& finding);
  /// With a mark of that colour before it, if one is given.
  void paragraph(const std::string& text, std::optional<Colour> mark = {});
  void table(const Table& table);
  /// Side by side, each under its caption.
  void figures(const std::vector<std::pair<std::string, Figure>>& row, double height);

  /// The PDF file's bytes.
  [[nodiscard]] std::string finish();

 private:
  /// Moves down by that height, and returns where it starts.
  double take(double height);
  void makeRoom(double height);
  void writeFooter();
  [[nodiscard]] Colour colourOf(Severity severity) const;

  std::string title_;
  PdfCanvas canvas_;
  double top_ = 0.0;
  int page_ = 1;
};

}  // namespace boresight
