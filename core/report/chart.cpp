#include "core/report/chart.h"

#include <cmath>

#include <fmt/core.h>

namespace boresight {
namespace {

Colour curveColour(const Curve& curve, const Inks& inks) {
  const std::array colours{inks.accent, inks.error, inks.good, inks.text, inks.warning, inks.muted};
  return colours.at(curve.colour % colours.size());
}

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
  const Vector2d margin = Vector2d(0.0, 0.06 * range.sizes().y()).cwiseMax(1e-9);
  range = {range.min() - margin, range.max() + margin};
  // Under two decades might have only one tick.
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

void drawCurve(Canvas& canvas, const Curve& curve,
               const std::function<Vector2d(const Vector2d&)>& place) {
  const Colour colour = curveColour(curve, canvas.inks());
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
      canvas.disc(at, (curve.points.size() < 100 ? 0.17 : 0.075) * canvas.lineHeight(), colour);
    } else {
      run.push_back(at);
    }
  }
  flush();
}

}  // namespace

Area drawChart(Canvas& canvas, const Area& area, const Chart& chart) {
  const Inks inks = canvas.inks();
  const double line = canvas.lineHeight();
  const Area range = chart.range ? *chart.range : rangeOf(chart);
  const Area plot(area.min() + Vector2d(canvas.textWidth("-0.0005") + 0.4 * line, 0.5 * line),
                  area.max() - Vector2d(0.8 * line, 2.3 * line));
  if (plot.isEmpty()) return plot;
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
  for (const auto& [x, label] : ticksBetween(range.min().x(), range.max().x(),
                                             plot.sizes().x() / (3.0 * line), chart.logarithmic)) {
    const Vector2d foot = place({x, range.min().y()});
    canvas.line(foot, {foot.x(), plot.min().y()}, grid);
    canvas.write(foot + Vector2d(0.0, 0.65 * line), label, Align::kCentre, inks.muted);
  }
  if (chart.backdrop) canvas.paint(plot, *chart.backdrop, true);
  canvas.frame(plot, inks.line);
  Vector2d legend(plot.min().x(), area.max().y() - 0.55 * line);
  canvas.write({plot.max().x(), legend.y()}, chart.x_label, Align::kRight, inks.muted);
  const double legend_end = plot.max().x() - canvas.textWidth(chart.x_label) - 0.5 * line;
  for (const Curve& curve : chart.curves) {
    drawCurve(canvas, curve, [&](const Vector2d& point) { return place(onAxes(point, chart)); });
    if (curve.name.empty() || legend.x() + 2.0 * line > legend_end) continue;
    const std::string text = canvas.elided(
        (curve.style == CurveStyle::kDots ? "● " : "— ") + curve.name, legend_end - legend.x());
    canvas.write(legend, text, Align::kLeft, curveColour(curve, inks));
    legend.x() += canvas.textWidth(text) + 0.7 * line;
  }
  return plot;
}

}  // namespace boresight
