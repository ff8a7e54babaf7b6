#pragma once

#include "core/report/canvas.h"

namespace boresight {

enum class CurveStyle : std::uint8_t { kLine, kDots };

struct Curve {
  std::string name;  ///< For the legend; may be empty.
  std::size_t colour = 0;
  CurveStyle style = CurveStyle::kLine;
  std::vector<Vector2d> points = {};  ///< One that is not finite breaks the line.
};

struct Chart {
  std::string title;  ///< With the unit of y.
  std::string x_label;
  std::vector<Curve> curves = {};
  bool logarithmic = false;  ///< On both axes.
};

/// With axes and a legend, but without the title.
void drawChart(Canvas& canvas, const Area& area, const Chart& chart);

}  // namespace boresight
