#pragma once

#include <memory>

#include <Eigen/Core>

#include "core/image/image.h"
#include "estimator/report.h"

namespace boresight {

/// Estimates a thermal sensor's column and row offsets (fixed-pattern noise). Over many images the
/// scene's differences between adjacent columns average out and the sensor's remain; likewise for
/// rows.
class StripeLearner {
 public:
  /// `noise` is one pixel's standard deviation, in counts. Differences are clipped at three times
  /// that, since larger ones come from the scene.
  void add(const Image& image, float noise);
  /// Null until enough was seen. It is replaced only now and then, so that reports can share it.
  [[nodiscard]] const std::shared_ptr<const Stripes>& stripes() const { return stripes_; }

 private:
  int images_ = 0;
  Eigen::ArrayXf column_steps_;
  Eigen::ArrayXf row_steps_;
  std::shared_ptr<const Stripes> stripes_;
};

}  // namespace boresight
