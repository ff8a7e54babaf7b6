#pragma once

#include <memory>

#include <Eigen/Core>

#include "core/image/image.h"
#include "estimator/report.h"

namespace boresight {

/// Learns a thermal sensor's stripes. Over many images the scene's steps from one column to the
/// next average out, and the sensor's remain; likewise for rows.
class StripeLearner {
 public:
  /// `noise` is that of one pixel, in counts. Larger steps than a few times that are the scene's.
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
