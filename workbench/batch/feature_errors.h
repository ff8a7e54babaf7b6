#pragma once

#include "workbench/batch/batch.h"

namespace boresight {

/// The reprojection errors of the observations that are used.
struct FeatureErrors {
  struct Sum {
    std::size_t count = 0;
    double squares = 0.0;

    [[nodiscard]] double rmsPx() const { return std::sqrt(squares / static_cast<double>(count)); }
  };
  Sum all;
  std::vector<Sum> cameras;
  std::vector<Sum> views;
};
[[nodiscard]] FeatureErrors featureErrors(const Batch& batch);

}  // namespace boresight
