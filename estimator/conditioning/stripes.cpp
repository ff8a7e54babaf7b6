#include "estimator/conditioning/stripes.h"

#include "core/base/local_matrix.h"

namespace boresight {
namespace {

constexpr int kRowStride = 8;
constexpr int kRememberedImages = 128;
constexpr int kImagesPerUpdate = 16;
/// Offsets that change more slowly than over this many pixels cannot be told from the scene.
constexpr int kWidestStripe = 6;

std::vector<float> offsetsFrom(const Eigen::ArrayXf& steps) {
  std::vector<float> levels(steps.size() + 1, 0.0F);
  for (Eigen::Index i = 0; i < steps.size(); ++i) levels[i + 1] = levels[i] + steps[i];
  const auto count = static_cast<int>(levels.size());
  std::vector<float> offsets(count);
  for (int i = 0; i < count; ++i) {
    const int reach = std::min({kWidestStripe, i, count - 1 - i});
    offsets[i] =
        levels[i] - Eigen::Map<const Eigen::ArrayXf>(&levels[i - reach], 2 * reach + 1).mean();
  }
  return offsets;
}

}  // namespace

void StripeLearner::add(const Image& image, float noise) {
  if (std::min(image.width, image.height) < 2 * kRowStride) return;
  if (images_ == 0) {
    column_steps_.setZero(image.width - 1);
    row_steps_.setZero(image.height - 1);
  }
  // Each image contributes every eighth row, in rotation. The clipping applies to the difference
  // from the current estimate, so a strong stripe is still learnt in full, only more slowly.
  using Row = Eigen::Map<const Eigen::Array<std::uint16_t, Eigen::Dynamic, 1>>;
  const float limit = 3.0F * noise;
  const int inner = image.width - 1;
  const auto share = [](int count, int most) {
    return 1.0F / static_cast<float>(std::min(count, most));
  };
  LocalMatrix<Eigen::ArrayXf, kUsualImageWidth> surprise(inner);
  LocalMatrix<Eigen::ArrayXf, kUsualImageWidth> row(image.width);
  int rows = 0;
  for (int y = images_ % kRowStride; y + 1 < image.height; y += kRowStride, ++rows) {
    row = Row(image.row(y), image.width).cast<float>();
    surprise += (row.tail(inner) - row.head(inner) - column_steps_).max(-limit).min(limit);
    row = Row(image.row(y + 1), image.width).cast<float>() - row - row_steps_[y];
    row_steps_[y] += share(images_ / kRowStride + 2, kRememberedImages / kRowStride) *
                     row.max(-limit).min(limit).mean();
  }
  ++images_;
  column_steps_ +=
      share(images_ / 2 + 1, kRememberedImages / 2) / static_cast<float>(rows) * surprise;
  if (images_ % kImagesPerUpdate == 0 && images_ > kImagesPerUpdate)
    stripes_ = std::make_shared<const Stripes>(
        Stripes{offsetsFrom(column_steps_), offsetsFrom(row_steps_)});
}

}  // namespace boresight
