#include "io/report/report.h"

#include <array>
#include <numeric>
#include <sstream>
#include <utility>

namespace boresight {
namespace {

// In points.
constexpr double kPageWidth = 595.276;
constexpr double kPageHeight = 841.89;
constexpr double kPageMargin = 45.0;
constexpr double kTextWidth = kPageWidth - 2.0 * kPageMargin;
constexpr double kBodyFont = 8.5;
constexpr double kGap = 8.0;

}  // namespace

Report::Report(const std::string& title)
    : title_(title), canvas_({kPageWidth, kPageHeight}, title) {
  top_ = kPageMargin;
  canvas_.setFont(17.0, true);
  canvas_.write({kPageMargin, take(30.0) + 10.0}, title, Align::kLeft, inks().text);
}

void Report::writeFooter() {
  canvas_.setFont(7.0);
  const double y = kPageHeight - 0.6 * kPageMargin;
  canvas_.write({kPageMargin, y}, "Boresight: " + title_, Align::kLeft, inks().muted);
  canvas_.write({kPageWidth - kPageMargin, y}, std::to_string(page_), Align::kRight, inks().muted);
  canvas_.setFont(kBodyFont);
}

void Report::makeRoom(double height) {
  if (top_ + height <= kPageHeight - kPageMargin) return;
  writeFooter();
  canvas_.newPage();
  ++page_;
  top_ = kPageMargin;
}

double Report::take(double height) {
  makeRoom(height);
  return std::exchange(top_, top_ + height);
}

void Report::heading(const std::string& text, double room) {
  makeRoom(30.0 + room);
  canvas_.setFont(11.5, true);
  canvas_.write({kPageMargin, take(30.0) + 17.0}, canvas_.elided(text, kTextWidth), Align::kLeft,
                inks().text);
}

Colour Report::colourOf(Severity severity) const {
  return std::array{inks().good, inks().warning, inks().error}.at(
      static_cast<std::size_t>(severity));
}

void Report::finding(const Finding& finding) {
  paragraph(finding.text(), colourOf(finding.severity));
}

void Report::verdict(const std::string& text, Severity severity) {
  const Colour colour = colourOf(severity);
  const double top = take(32.0) + 2.0;
  canvas_.fill({Vector2d(kPageMargin, top), Vector2d(kPageWidth - kPageMargin, top + 24.0)},
               mix(inks().paper, colour, 0.12));
  canvas_.setFont(11.5, true);
  canvas_.write({kPageMargin + kGap, top + 12.0}, text, Align::kLeft, colour);
}

void Report::paragraph(const std::string& text, std::optional<Colour> mark) {
  canvas_.setFont(kBodyFont);
  const double indent = mark ? 11.0 : 0.0;
  bool unmarked = mark.has_value();
  const auto put = [&](const std::string& line) {
    const double y = take(canvas_.lineHeight()) + 0.5 * canvas_.lineHeight();
    if (std::exchange(unmarked, false)) canvas_.disc({kPageMargin + 3.0, y}, 2.5, mark.value_or(0));
    canvas_.write({kPageMargin + indent, y}, canvas_.elided(line, kTextWidth - indent),
                  Align::kLeft, inks().text);
  };
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word;) {
    if (!line.empty() &&
        canvas_.textWidth(line) + canvas_.textWidth(' ' + word) > kTextWidth - indent - 1.0)
      put(std::exchange(line, {}));
    line += line.empty() ? word : ' ' + word;
  }
  put(line);
  top_ += 0.5 * kGap;
}

void Report::table(const Table& table) {
  canvas_.setFont(kBodyFont);
  std::vector<double> widths;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    double width = canvas_.textWidth(table.headings[column]);
    for (const std::vector<std::string>& row : table.rows)
      width = std::max(width, canvas_.textWidth(row.at(column)));
    widths.push_back(std::min(width, 0.4 * kTextWidth) + 2.0 * kGap);
  }
  const double stretch = std::min(kTextWidth / std::reduce(widths.begin(), widths.end()), 1.5);
  const auto put = [&](const std::vector<std::string>& cells, Colour colour) {
    const double y = take(14.0) + 7.0;
    double x = kPageMargin;
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const double width = stretch * widths[column];
      canvas_.write({column == 0 ? x : x + width, y},
                    canvas_.elided(cells[column], width - 0.5 * kGap),
                    column == 0 ? Align::kLeft : Align::kRight, colour);
      x += width;
    }
    canvas_.line({kPageMargin, y + 7.0}, {x, y + 7.0}, inks().line);
  };
  makeRoom(3 * 14.0);
  put(table.headings, inks().muted);
  for (const std::vector<std::string>& row : table.rows) put(row, inks().text);
  top_ += kGap;
}

void Report::figures(const std::vector<std::pair<std::string, Figure>>& row, double height) {
  const double top = take(height + 14.0 + kGap);
  const double step = (kTextWidth + kGap) / static_cast<double>(row.size());
  double left = kPageMargin;
  for (const auto& [caption, figure] : row) {
    canvas_.setFont(7.5, true);
    canvas_.write({left, top + 6.0}, canvas_.elided(caption, step - kGap), Align::kLeft,
                  inks().text);
    canvas_.setFont(6.5);
    figure(canvas_,
           {Vector2d(left, top + 14.0), Vector2d(left + step - kGap, top + 14.0 + height)});
    left += step;
  }
}

std::string Report::finish() {
  writeFooter();
  return canvas_.finish();
}

}  // namespace boresight
