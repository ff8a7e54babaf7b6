#pragma once

#include <memory>
#include <optional>

#include "core/report/canvas.h"

namespace boresight {

enum class CurveStyle : std::uint8_t { kLine, kDots };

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
  std::optional<Area> range = {};  ///< If not that of the curves, which must then stay inside it.
  std::shared_ptr<const Picture> backdrop = {};  ///< Fills the range, in place of the grid.
};

/// With axes and a legend, but without the title. Returns the area between the axes.
Area drawChart(Canvas& canvas, const Area& area, const Chart& chart);

}  // namespace boresight
