#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace boresight {

using Outline = std::vector<cv::Point>;

/// Cuts an image into shapes that are darker or lighter than their surroundings, by a measure that
/// follows the local brightness and contrast.
class Outliner {
 public:
  explicit Outliner(const cv::Mat1f& image);

  /// The outer contours of the dark shapes (polarity 1) or light ones (-1) that are at least
  /// `least_side` wide and clear of the image's edge. `shrunk` erodes them, to separate any that
  /// touch.
  [[nodiscard]] std::vector<Outline> find(int polarity, bool shrunk, int least_side) const;

 private:
  cv::Mat1f relief_;  ///< The image minus its local mean.
  cv::Mat1f margin_;
};

}  // namespace boresight
