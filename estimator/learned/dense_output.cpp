#include "estimator/learned/dense_output.h"

#include <algorithm>
#include <array>

#include <opencv2/imgproc.hpp>

namespace boresight {
namespace {

constexpr int kCellPx = 8;
/// One for each pixel of a cell, and one for "no keypoint".
constexpr int kCellChannels = kCellPx * kCellPx + 1;
constexpr int kShortestEmbedding = 16;

cv::Mat1f planeOf(const cv::Mat& blob) { return blob.reshape(1, {blob.size[2], blob.size[3]}); }

cv::Mat1f scoresFromCells(const cv::Mat& logits) {
  const int rows = logits.size[2];
  const int columns = logits.size[3];
  const Eigen::Map<const Eigen::ArrayXXf> cells(logits.ptr<float>(), Eigen::Index{rows} * columns,
                                                kCellChannels);
  Eigen::ArrayXf largest = cells.col(0);
  for (int channel = 1; channel < kCellChannels; ++channel)
    largest = largest.max(cells.col(channel));
  const Eigen::ArrayXXf odds = (cells.colwise() - largest).max(-30.0F).exp();
  const Eigen::ArrayXf sums = odds.rowwise().sum();
  cv::Mat1f scores(kCellPx * rows, kCellPx * columns);
  for (int channel = 0; channel + 1 < kCellChannels; ++channel) {
    for (int cell = 0; cell < rows * columns; ++cell) {
      scores(cell / columns * kCellPx + channel / kCellPx,
             cell % columns * kCellPx + channel % kCellPx) = odds(cell, channel) / sums[cell];
    }
  }
  return scores;
}

}  // namespace

std::optional<DenseOutput> DenseOutput::read(std::span<const cv::Mat> outputs,
                                             const cv::Size& input) {
  DenseOutput dense;
  for (cv::Mat blob : outputs) {
    if (blob.dims == 3) blob = blob.reshape(1, {blob.size[0], 1, blob.size[1], blob.size[2]});
    if (blob.dims != 4 || blob.size[0] != 1 || blob.type() != CV_32F || blob.empty()) continue;
    const int channels = blob.size[1];
    const cv::Size size(blob.size[3], blob.size[2]);
    if (channels == kCellChannels && size * kCellPx == input) {
      dense.scores_ = scoresFromCells(blob);
    } else if (channels == 1 && size == input) {
      dense.scores_ = planeOf(blob);
    } else if (channels == 1 && size * kCellPx == input) {
      dense.reliability_ = planeOf(blob);
    } else if (channels >= kShortestEmbedding && size.width > 1 && size.height > 1 &&
               size * (input.width / size.width) == input) {
      dense.embeddings_ = blob;
    }
  }
  if (dense.scores_.empty() || dense.embeddings_.empty()) return std::nullopt;
  return dense;
}

std::vector<ScoredPixel> DenseOutput::peaks(const Box& area, float min_score) const {
  // The padding at an input's edge makes peaks of its own.
  constexpr int kEdgePx = 4;
  cv::Mat1f highest;
  cv::dilate(scores_, highest, cv::Mat::ones(5, 5, CV_8U));
  std::vector<ScoredPixel> found;
  for (int y = std::max(area.y, kEdgePx);
       y < std::min(area.y + area.height, scores_.rows - kEdgePx); ++y) {
    for (int x = std::max(area.x, kEdgePx);
         x < std::min(area.x + area.width, scores_.cols - kEdgePx); ++x) {
      const float score = scores_(y, x);
      if (!(score >= min_score && score == highest(y, x)) || score == scores_(y, x - 1) ||
          score == scores_(y - 1, x))
        continue;
      found.push_back(
          {Eigen::Vector2i(x, y).cast<float>(),
           reliability_.empty() ? score : score * reliability_(y / kCellPx, x / kCellPx)});
    }
  }
  return found;
}

std::vector<float> DenseOutput::describeAt(const Eigen::Vector2f& pixel) const {
  const Eigen::Array2i shape(embeddings_.size[3], embeddings_.size[2]);
  const float stride = static_cast<float>(scores_.cols) / static_cast<float>(shape.x());
  const Eigen::Array2f at =
      ((pixel.array() + 0.5F) / stride - 0.5F).max(0.0F).min(shape.cast<float>() - 1.001F);
  const Eigen::Array2i cell = at.cast<int>();
  const Eigen::Array2f part = at - cell.cast<float>();
  const Eigen::Map<const Eigen::MatrixXf> cells(embeddings_.ptr<float>(), shape.prod(),
                                                embeddingSize());
  Eigen::VectorXf sum = Eigen::VectorXf::Zero(embeddingSize());
  for (const int dy : {0, 1}) {
    for (const int dx : {0, 1}) {
      const float weight =
          (dx == 0 ? 1.0F - part.x() : part.x()) * (dy == 0 ? 1.0F - part.y() : part.y());
      if (weight > 0.0F)
        sum += weight *
               cells.row((cell.y() + dy) * shape.x() + cell.x() + dx).normalized().transpose();
    }
  }
  sum.normalize();
  return {sum.begin(), sum.end()};
}

}  // namespace boresight
