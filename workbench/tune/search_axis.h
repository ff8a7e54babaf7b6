#pragma once

#include <string>
#include <vector>

#include "core/params/declarations.h"

namespace boresight {

/// One parameter of a search, and the values that it may take.
struct SearchAxis {
  const ParamDeclaration* param = nullptr;
  double low = 0.0;
  double high = 1.0;
  std::vector<double> values = {};  ///< If given, only these.

  /// `share` runs from 0 to 1 along the axis, on the parameter's own scale.
  [[nodiscard]] double valueAt(double share) const;
  [[nodiscard]] double shareOf(double value) const;
};

/// "KEY", "KEY=LOW:HIGH" or "KEY=A,B,C". Throws an Error for a parameter that cannot change a path.
[[nodiscard]] SearchAxis parseAxis(const std::string& text);

[[nodiscard]] bool isSearchable(const ParamDeclaration& param);

/// The axes that are searched unless the user chooses others.
[[nodiscard]] std::vector<SearchAxis> usualAxes();

}  // namespace boresight
