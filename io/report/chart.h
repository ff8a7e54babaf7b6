#pragma once

#include <memory>
#include <optional>

#include "io/report/canvas.h"

namespace boresight {

enum class CurveStyle : std::uint8_t {
  kLine,
  kDots,
  kBars,   ///< From zero, at whole values of x.
  kBoxes,  ///< Five points at each x: the whisker's foot, the box's, its middle, and the two tops.
};

struct Curve {
  std::string name;  ///< For the legend; may be empty.
  std::size_t colour = 0;
  CurveStyle style = CurveStyle::kLine;
  std::vector<Vector2d> points = {};  ///< One that is not finite breaks the line.
  double weight = 1.0;
};

struct Chart {
  std::string title;  ///< With the unit of y.
  std::string x_label;
  std::vector<Curve> curves = {};
  bool logarithmic = false;        ///< On both axes.
  std::optional<Area> range = {};  ///< Overrides the curves' range; they must stay inside it.
  std::shared_ptr<const Picture> backdrop = {};  ///< Fills the range, in place of the grid.
  std::vector<std::string> categories = {};      ///< If given, they name x = 0, 1, 2 and so on.
  bool same_scale = false;                       ///< On both axes, as on a map.
};

/// The colour for a Curve's `colour` index.
[[nodiscard]] Colour curveInk(std::size_t number, const Inks& inks);

/// Every point of every curve.
[[nodiscard]] Table chartData(const Chart& chart);

/// With axes and a legend, but without the title. Returns the area between the axes.
Area drawChart(Canvas& canvas, const Area& area, const Chart& chart);

/// A figure that owns the chart.
[[nodiscard]] Figure chartFigure(Chart chart);

}  // namespace boresight
