#include "calib/target/grey_pyramid.h"

#include <algorithm>

#include <opencv2/imgproc.hpp>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr int kSmallestLevelSide = 24;

/// Replaces each pixel that lies further outside its neighbours' range than twice that range.
void mendDeadPixels(cv::Mat1f& image) {
  const cv::Mat1b ring = (cv::Mat1b(3, 3) << 1, 1, 1, 1, 0, 1, 1, 1, 1);
  cv::Mat1f low;
  cv::Mat1f high;
  cv::erode(image, low, ring);
  cv::dilate(image, high, ring);
  for (int i = 0; i < image.rows * image.cols; ++i) {
    const float middle = 0.5F * (low(i) + high(i));
    if (std::abs(image(i) - middle) > 2.5F * (high(i) - low(i)) + 2.0F) image(i) = middle;
  }
}

/// The median size of the steps between neighbouring columns, or rows, from a sparse sample.
float typicalStep(const cv::Mat1f& image, int dx, int dy) {
  const int stride = 1 + image.rows * image.cols / 2000;
  std::vector<float> steps;
  for (int i = 0; i + dx + dy * image.cols < image.rows * image.cols; i += stride)
    steps.push_back(std::abs(image(i + dx + dy * image.cols) - image(i)));
  return std::max(median(steps), 0.5F);
}

/// Estimates fixed-pattern noise: the offset of each column (dx = 1) or row (dy = 1). Empty if the
/// offsets are insignificant. Steps between neighbours are averaged where the scene has no edge.
cv::Mat1f findStripes(const cv::Mat1f& image, int dx, int dy) {
  const float typical = typicalStep(image, dx, dy);
  const int lines = dx == 1 ? image.cols : image.rows;
  std::vector<float> sums(lines, 0.0F);
  std::vector<float> counts(lines, 1.0F);
  const float limit = 5.0F * typical;
  for (int y = 0; y + dy < image.rows; ++y) {
    const float* here = image[y];
    const float* next = image[y + dy] + dx;
    const auto flat = [&](int x) { return std::abs(next[x] - here[x]) < limit ? 1.0F : 0.0F; };
    float sum = 0.0F;
    float count = 0.0F;
    if (dx == 1) {
#pragma omp simd
      for (int x = 0; x < image.cols - 1; ++x) {
        sums[x] += flat(x) * (next[x] - here[x]);
        counts[x] += flat(x);
      }
      continue;
    }
#pragma omp simd reduction(+ : sum, count)
    for (int x = 0; x < image.cols; ++x) {
      sum += flat(x) * (next[x] - here[x]);
      count += flat(x);
    }
    sums[y] = sum;
    counts[y] += count;
  }
  cv::Mat1f offsets(1, lines, 0.0F);
  std::vector<float> kinks;
  for (int i = 1; i < lines; ++i) {
    offsets(i) = offsets(i - 1) + sums[i - 1] / counts[i - 1];
    if (i > 1) kinks.push_back(std::abs(offsets(i) - 2.0F * offsets(i - 1) + offsets(i - 2)));
  }
  if (median(kinks) < 6.0F * typical / std::sqrt(median(counts))) return {};
  // What varies slowly belongs to the scene, and moves no corner.
  cv::Mat1f smooth;
  cv::GaussianBlur(offsets, smooth, {0, 1}, 6.0);
  offsets -= smooth;
  return offsets;
}

void removeStripes(cv::Mat1f& image) {
  const cv::Mat1f columns = findStripes(image, 1, 0);
  const cv::Mat1f rows = findStripes(image, 0, 1);
  for (int y = 0; y < image.rows; ++y) {
    if (!columns.empty()) image.row(y) -= columns;
    if (!rows.empty()) image.row(y) -= rows(y);
  }
}

/// Inverts a first-order lag: sharp = image + tau d(image)/dt. By brightness constancy, the time
/// derivative is minus the image's gradient along the flow.
void unsmear(cv::Mat1f& image, const Smear& smear) {
  constexpr int kCell = 24;
  cv::Mat2f coarse(image.rows / kCell, image.cols / kCell);
  const Eigen::Array2d cell(1.0 * image.cols / coarse.cols, 1.0 * image.rows / coarse.rows);
  for (int y = 0; y < coarse.rows; ++y) {
    for (int x = 0; x < coarse.cols; ++x) {
      const Eigen::Vector2f length = smear(cell * (Eigen::Array2d(x, y) + 0.5) - 0.5).cast<float>();
      coarse(y, x) = {length.x(), length.y()};
    }
  }
  cv::Mat2f lengths;
  cv::resize(coarse, lengths, image.size());
  // A sixth-order central difference, since the plain one would itself skew an edge.
  const cv::Matx<float, 1, 7> slope(-1 / 60.0F, 0.15F, -0.75F, 0.0F, 0.75F, -0.15F, 1 / 60.0F);
  cv::Mat1f across;
  cv::Mat1f down;
  cv::filter2D(image, across, -1, slope);
  cv::filter2D(image, down, -1, slope.t());
  for (int i = 0; i < image.rows * image.cols; ++i)
    image(i) -= lengths(i)[0] * across(i) + lengths(i)[1] * down(i);
}

}  // namespace

GreyPyramid::GreyPyramid(const Image& image, const Smear& smear) {
  // Images are worked on in parallel, each by one thread.
  [[maybe_unused]] static const bool kSerial = (cv::setNumThreads(0), true);
  cv::Mat1f& full = levels_.emplace_back(image.height, image.width);
  std::ranges::copy(image.pixels, full[0]);
  if (std::min(image.width, image.height) < kSmallestLevelSide) return;
  if (image.bit_depth == 16) mendDeadPixels(full);
  removeStripes(full);
  if (smear) unsmear(full, smear);
  while (std::min(levels_.back().rows, levels_.back().cols) >= 2 * kSmallestLevelSide) {
    cv::Mat1f half;
    cv::pyrDown(levels_.back(), half);
    levels_.push_back(half);
  }
}

int GreyPyramid::levelFor(double length_px, double least) const {
  int level = 0;
  while (level + 1 < count() && length_px >= least * scale(level + 1)) ++level;
  return level;
}

std::vector<int> GreyPyramid::searchLevels() const {
  constexpr int kLeastSide = 100;
  constexpr int kMostPixels = 6'000'000;
  std::vector<int> levels;
  for (int number = count() - 1; number >= 0; --number) {
    const cv::Mat1f& image = levels_[number];
    const int side = std::min(image.rows, image.cols);
    if (side >= (number <= 1 ? 2 * kSmallestLevelSide : kLeastSide) && image.total() <= kMostPixels)
      levels.push_back(number);
  }
  return levels;
}

float GreyPyramid::sample(int level, const Vector2d& pixel) const {
  return sampleGrey(levels_[level], pixel / scale(level));
}

bool GreyPyramid::contains(const Vector2d& pixel) const {
  return pixel.x() >= 0.0 && pixel.y() >= 0.0 && pixel.x() <= levels_[0].cols - 1 &&
         pixel.y() <= levels_[0].rows - 1;
}

float sampleGrey(const cv::Mat1f& image, const Vector2d& pixel) {
  // This order of min and max maps a NaN to zero.
  const double x = std::max(0.0, std::min(pixel.x(), image.cols - 1.001));
  const double y = std::max(0.0, std::min(pixel.y(), image.rows - 1.001));
  const auto right = static_cast<float>(x - std::floor(x));
  const auto down = static_cast<float>(y - std::floor(y));
  const auto along = [&](const float* row) { return row[0] + right * (row[1] - row[0]); };
  const float* top = &image(static_cast<int>(y), static_cast<int>(x));
  return along(top) + down * (along(top + image.step1()) - along(top));
}

}  // namespace boresight
