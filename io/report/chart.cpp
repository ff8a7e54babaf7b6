#include "io/report/chart.h"

#include <cmath>

#include <fmt/core.h>

#include "io/report/csv.h"

namespace boresight {
namespace {

Vector2d onAxes(const Vector2d& point, const Chart& chart) {
  return chart.logarithmic ? point.array().log10() : point;
}

Area rangeOf(const Chart& chart) {
  Area range;
  for (const Curve& curve : chart.curves) {
    for (const Vector2d& point : curve.points) {
      if (onAxes(point, chart).allFinite()) range.extend(onAxes(point, chart));
    }
  }
  if (range.isEmpty()) return {Vector2d::Zero(), Vector2d::Ones()};
  if (!chart.categories.empty()) {
    return {Vector2d(-0.5, std::min(1.06 * range.min().y(), 0.0)),
            Vector2d(static_cast<double>(chart.categories.size()) - 0.5,
                     std::max(1.06 * range.max().y(), 1e-9))};
  }
  // Give a flat line a margin in proportion to its value, or all ticks would read the same.
  const double height = range.sizes().y() > 0.0 ? range.sizes().y() : std::abs(range.max().y());
  const Vector2d margin = Vector2d(0.0, 0.06 * height).cwiseMax(1e-9);
  range = {range.min() - margin, range.max() + margin};
  // Widen a range of under two decades, which might have only one tick.
  if (chart.logarithmic && range.sizes().y() < 2.0) {
    range.min().y() = std::floor(range.min().y());
    range.max().y() = std::ceil(range.max().y());
  }
  return range;
}

/// Round values between two, and their labels.
std::vector<std::pair<double, std::string>> ticksBetween(double low, double high, double most,
                                                         bool logarithmic) {
  const double step =
      std::max(roundUp((high - low) / std::max(most, 2.0)), logarithmic ? 1.0 : 0.0);
  std::vector<std::pair<double, std::string>> ticks;
  for (auto i = std::llround(std::ceil(low / step)); static_cast<double>(i) * step <= high; ++i) {
    const double value = static_cast<double>(i) * step;
    ticks.emplace_back(value, fmt::format("{:g}", logarithmic ? std::pow(10.0, value) : value));
  }
  return ticks;
}

/// Category labels alternate between two rows if no legend or axis label needs the second.
bool hasTwoRows(const Chart& chart) {
  return !chart.categories.empty() && chart.x_label.empty() &&
         std::ranges::all_of(chart.curves, &std::string::empty, &Curve::name);
}

/// The ticks of as many categories as fit the width.
std::vector<std::pair<double, std::string>> categoryTicks(const Canvas& canvas, const Chart& chart,
                                                          double width) {
  const double each = width / static_cast<double>(chart.categories.size());
  const double rows = hasTwoRows(chart) ? 2.0 : 1.0;
  const auto stride =
      static_cast<std::size_t>(std::ceil(2.0 * canvas.lineHeight() / std::max(rows * each, 1.0)));
  const double room = rows * each * static_cast<double>(stride) - 2.0;
  std::vector<std::pair<double, std::string>> ticks;
  for (std::size_t i = 0; i < chart.categories.size(); i += stride)
    ticks.emplace_back(i, canvas.elided(chart.categories[i], room));
  return ticks;
}

using ToCanvas = std::function<Vector2d(const Vector2d&)>;

/// The curves of a chart stand side by side, each in its `lane` about x.
void drawColumns(Canvas& canvas, const Curve& curve, const ToCanvas& place, const Vector2d& lane) {
  const Colour colour = curveInk(curve.colour, canvas.inks());
  const std::size_t each = curve.style == CurveStyle::kBoxes ? 5 : 1;
  for (std::size_t i = 0; i + each <= curve.points.size(); i += each) {
    const auto at = [&](double across, std::size_t point) {
      return place(curve.points[i + point] + Vector2d(std::lerp(lane[0], lane[1], across), 0.0));
    };
    if (!at(0.0, 0).allFinite()) continue;
    if (each == 1) {
      canvas.fill({at(0.0, 0), place({curve.points[i].x() + lane[1], 0.0})}, colour);
      continue;
    }
    const Area box(at(0.1, 3), at(0.9, 1));
    canvas.line(at(0.5, 0), at(0.5, 4), colour);
    canvas.fill(box, mix(canvas.inks().paper, colour, 0.3));
    canvas.frame(box, colour);
    canvas.line(at(0.1, 2), at(0.9, 2), colour, 2.0);
  }
}

void drawCurve(Canvas& canvas, const Curve& curve, const ToCanvas& place) {
  const Colour colour = curveInk(curve.colour, canvas.inks());
  std::vector<Vector2d> run;
  const auto flush = [&] {
    if (run.size() > 1) canvas.stroke(run, colour, curve.weight);
    run.clear();
  };
  for (const Vector2d& point : curve.points) {
    const Vector2d at = place(point);
    if (!at.allFinite()) {
      flush();
    } else if (curve.style == CurveStyle::kDots) {
      canvas.disc(at,
                  (curve.points.size() < 100 ? 0.17 : 0.075) * curve.weight * canvas.lineHeight(),
                  colour);
    } else {
      run.push_back(at);
    }
  }
  flush();
}

}  // namespace

Colour curveInk(std::size_t number, const Inks& inks) {
  const std::array colours{inks.accent, inks.error, inks.good, inks.text, inks.warning, inks.muted};
  return colours.at(number % colours.size());
}

Table chartData(const Chart& chart) {
  constexpr std::array kBoxParts{" 5%", " 25%", " median", " 75%", " 95%"};
  Table table{{"curve", chart.x_label, chart.title}, {}};
  for (const Curve& curve : chart.curves) {
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
      const Vector2d& point = curve.points[i];
      table.rows.push_back(
          {curve.name + (curve.style == CurveStyle::kBoxes ? kBoxParts.at(i % 5) : ""),
           chart.categories.empty() ? csvNumber(point.x())
                                    : chart.categories.at(std::lround(point.x())),
           csvNumber(point.y())});
    }
  }
  return table;
}

Figure chartFigure(Chart chart) {
  return [chart = std::move(chart)](Canvas& canvas, const Area& area) {
    drawChart(canvas, area, chart);
  };
}

Area drawChart(Canvas& canvas, const Area& area, const Chart& chart) {
  const Inks inks = canvas.inks();
  const double line = canvas.lineHeight();
  Area range = chart.range ? *chart.range : rangeOf(chart);
  const Area plot(area.min() + Vector2d(canvas.textWidth("-0.0005") + 0.4 * line, 0.5 * line),
                  area.max() - Vector2d(0.8 * line, 2.3 * line));
  if (plot.isEmpty()) return plot;
  if (chart.same_scale) {
    const Vector2d half =
        0.52 * range.sizes().cwiseQuotient(plot.sizes()).maxCoeff() * plot.sizes();
    if (half.allFinite()) range = {range.center() - half, range.center() + half};
  }
  const auto place = [&](const Vector2d& value) {
    const Vector2d share = (value - range.min()).cwiseQuotient(range.sizes());
    return Vector2d(plot.min() + Vector2d(share.x(), 1.0 - share.y()).cwiseProduct(plot.sizes()));
  };
  const Colour grid = mix(inks.line, inks.paper, 0.4);
  for (const auto& [y, label] : ticksBetween(range.min().y(), range.max().y(),
                                             plot.sizes().y() / (1.4 * line), chart.logarithmic)) {
    const Vector2d left = place({range.min().x(), y});
    canvas.line(left, {plot.max().x(), left.y()}, grid);
    canvas.write(left - Vector2d(0.3 * line, 0.0), label, Align::kRight, inks.muted);
  }
  bool second_row = false;
  for (const auto& [x, label] :
       chart.categories.empty() ? ticksBetween(range.min().x(), range.max().x(),
                                               plot.sizes().x() / (3.0 * line), chart.logarithmic)
                                : categoryTicks(canvas, chart, plot.sizes().x())) {
    const Vector2d foot = place({x, range.min().y()});
    if (chart.categories.empty()) canvas.line(foot, {foot.x(), plot.min().y()}, grid);
    canvas.write(foot + Vector2d(0.0, (second_row ? 1.65 : 0.65) * line), label, Align::kCentre,
                 inks.muted);
    second_row = !second_row && hasTwoRows(chart);
  }
  if (chart.backdrop) canvas.paint(plot, *chart.backdrop, true);
  canvas.frame(plot, inks.line);
  Vector2d legend(plot.min().x(), area.max().y() - 0.55 * line);
  canvas.write({plot.max().x(), legend.y()}, chart.x_label, Align::kRight, inks.muted);
  const double legend_end = plot.max().x() - canvas.textWidth(chart.x_label) - 0.5 * line;
  for (const Curve& curve : chart.curves) {
    if (curve.style >= CurveStyle::kBars) {
      const auto number = static_cast<double>(&curve - chart.curves.data());
      drawColumns(canvas, curve, place,
                  0.8 * Eigen::Array2d(number, number + 1.0) / chart.curves.size() - 0.4);
    } else {
      drawCurve(canvas, curve, [&](const Vector2d& point) { return place(onAxes(point, chart)); });
    }
    if (curve.name.empty() || legend.x() + 2.0 * line > legend_end) continue;
    const std::string text = canvas.elided(
        (curve.style == CurveStyle::kDots ? "● " : "— ") + curve.name, legend_end - legend.x());
    canvas.write(legend, text, Align::kLeft, curveInk(curve.colour, inks));
    legend.x() += canvas.textWidth(text) + 0.7 * line;
  }
  return plot;
}

}  // namespace boresight
