#include "calib/target/outlines.h"

#include <opencv2/imgproc.hpp>

#include "core/base/statistics.h"

namespace boresight {
namespace {

const cv::Size kSurroundings(23, 23);

/// The deviation of the noise, from the second differences of a sparse sample.
float noiseOf(const cv::Mat1f& image) {
  const int count = image.rows * image.cols;
  std::vector<float> kinks;
  for (int i = 1; i + 1 < count; i += 1 + count / 2000)
    kinks.push_back(std::abs(image(i - 1) - 2.0F * image(i) + image(i + 1)));
  return std::max(0.6F * median(kinks), 0.5F);
}

}  // namespace

Outliner::Outliner(const cv::Mat1f& image) {
  cv::blur(image, relief_, kSurroundings);
  relief_ = image - relief_;
  cv::blur(cv::abs(relief_), margin_, kSurroundings);
  margin_ = cv::max(0.2 * margin_, 2.5 * noiseOf(image));
}

std::vector<Outline> Outliner::find(int polarity, bool shrunk, int least_side) const {
  cv::Mat mask = polarity > 0 ? relief_ + margin_ < 0.0 : relief_ > margin_;
  if (shrunk) cv::erode(mask, mask, cv::Mat1b::ones(2, 2));
  std::vector<Outline> outlines;
  cv::findContours(mask, outlines, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  const cv::Rect inside(2, 2, mask.cols - 4, mask.rows - 4);
  std::erase_if(outlines, [&](const Outline& outline) {
    if (outline.size() < 4) return true;
    const cv::Rect box = cv::boundingRect(outline);
    // The borders of holes run the other way round.
    return std::min(box.width, box.height) < least_side || (box & inside) != box ||
           cv::contourArea(outline, true) > 0.0;
  });
  return outlines;
}

}  // namespace boresight
