#include "core/geometry/axis_maps.h"

#include <algorithm>

#include "core/base/names.h"

namespace boresight {

std::vector<Matrix3d> axisMaps() {
  std::vector<Matrix3d> maps;
  std::array order{0, 1, 2};
  for (int i = 0; i < 6; ++i, std::ranges::next_permutation(order)) {
    for (unsigned signs = 0; signs < 8; ++signs) {
      Matrix3d& map = maps.emplace_back(Matrix3d::Zero());
      for (unsigned axis = 0; axis < 3; ++axis)
        map(axis, order.at(axis)) = (signs >> axis & 1U) != 0 ? -1.0 : 1.0;
    }
  }
  return maps;
}

std::string axisText(const Matrix3d& map) {
  std::vector<std::string> names;
  for (int row = 0; row < 3; ++row) {
    int column = 0;
    map.row(row).cwiseAbs().maxCoeff(&column);
    names.push_back(std::string(map(row, column) < 0.0 ? "-" : "") + "xyz"[column]);
  }
  return joinNames(names);
}

}  // namespace boresight
