#include "estimator/conditioning/thermal_image.h"

#include "core/base/local_matrix.h"
#include "core/base/statistics.h"
#include "estimator/conditioning/clahe.h"

namespace boresight {
namespace {

/// Copies a row to `line`, repairing dead and hot pixels. A pixel that lies outside the range of
/// its four neighbours by more than that range plus `margin` is replaced by the middle of the
/// range.
void despeckleRow(const Image& raw, int y, float margin, std::span<float> line) {
  const std::uint16_t* above = raw.row(std::max(y - 1, 0));
  const std::uint16_t* row = raw.row(y);
  const std::uint16_t* below = raw.row(std::min(y + 1, raw.height - 1));
  // Signed, since that is what SSE2 can compare.
  const auto at = [](const std::uint16_t* pixel) {
    return static_cast<std::int16_t>(*pixel ^ 0x8000U);
  };
  const int last = raw.width - 1;
  float* out = line.data();
  for (int x = 1; x < last; ++x) {
    const std::int16_t a = at(above + x);
    const std::int16_t b = at(below + x);
    const std::int16_t c = at(row + x - 1);
    const std::int16_t d = at(row + x + 1);
    // NOLINTBEGIN(modernize-min-max-use-initializer-list): a list keeps the loop from vectorising.
    const float low = std::min(std::min(a, b), std::min(c, d));
    const float high = std::max(std::max(a, b), std::max(c, d));
    // NOLINTEND(modernize-min-max-use-initializer-list)
    const float middle = 0.5F * (low + high);
    const float value = at(row + x);
    out[x] = 32768.0F + (std::abs(value - middle) > 1.5F * (high - low) + margin ? middle : value);
  }
  out[0] = row[0];
  out[last] = row[last];
}

}  // namespace

ThermalLevels measureLevels(const Image& raw) {
  constexpr int kStride = 9;
  constexpr int kOuterRows = 2;
  ThermalLevels levels;
  constexpr std::size_t kUsualSamples = 4200;  // Enough for 640 x 512 pixels.
  LocalVector<std::uint16_t, kUsualSamples> values;
  LocalVector<int, kUsualSamples> mixed_differences;
  for (int y = kOuterRows; y + 1 + kOuterRows < raw.height; y += kStride) {
    for (int x = y % 7; x + 1 < raw.width; x += kStride) {
      const std::uint16_t* pixel = raw.row(y) + x;
      values.push_back(*pixel);
      mixed_differences.push_back(
          std::abs(pixel[0] - pixel[1] - pixel[raw.width] + pixel[raw.width + 1]));
      levels.fingerprint = (levels.fingerprint ^ *pixel) * 0x100000001b3U;
    }
  }
  levels.low = quantileInPlace<std::uint16_t>(values, 0.002);
  levels.high = quantileInPlace<std::uint16_t>(values, 0.998);
  // The 2 x 2 mixed difference of white noise has the deviation 2 sigma, so its median magnitude is
  // 2 * 0.6745 sigma.
  levels.noise =
      std::max(0.3F, static_cast<float>(quantileInPlace<int>(mixed_differences, 0.5)) / 1.349F);
  return levels;
}

void conditionThermal(const Image& raw, const ThermalLevels& levels, const Stripes* stripes,
                      const Params::Thermal& params, Image& result) {
  const int width = raw.width;
  if (result.width != width || result.height != raw.height) result = Image(width, raw.height, 16);
  const auto tail =
      static_cast<float>(params.blur_px > 0.0 ? std::exp(-0.5 / square(params.blur_px)) : 0.0);
  const float middle = 1.0F / (1.0F + 2.0F * tail);
  const float side = tail * middle;

  // `least_span` is the input span at which a linear stretch amplifies the blurred noise to exactly
  // `max_noise`.
  const float noise = levels.noise * (middle * middle + 2.0F * side * side);
  const float least_span = 255.0F * noise / static_cast<float>(params.max_noise);
  const float span = std::max(1.2F * (levels.high - levels.low), least_span);
  const float gain = 65535.0F / span;
  const float black = 0.5F * (levels.low + levels.high - span);

  LocalMatrix<Eigen::ArrayXf, kUsualImageWidth + 2> line(width + 2);
  LocalMatrix<Eigen::ArrayXXf, 3 * kUsualImageWidth> blurred(width, 3);
  const auto blur_row = [&](int y) {
    despeckleRow(raw, y, 5.0F * levels.noise, {line.data() + 1, static_cast<std::size_t>(width)});
    if (stripes != nullptr)
      line.segment(1, width) -=
          Eigen::Map<const Eigen::ArrayXf>(stripes->columns.data(), width) + stripes->rows[y];
    line[0] = line[1];
    line[width + 1] = line[width];
    blurred.col(y % 3) =
        middle * line.segment(1, width) + side * (line.head(width) + line.tail(width)) - black;
  };
  blur_row(0);
  for (int y = 0; y < raw.height; ++y) {
    if (y + 1 < raw.height) blur_row(y + 1);
    const float* above = &blurred(0, std::max(y - 1, 0) % 3);
    const float* here = &blurred(0, y % 3);
    const float* below = &blurred(0, std::min(y + 1, raw.height - 1) % 3);
    std::uint16_t* out = result.row(y);
    for (int x = 0; x < width; ++x) {
      const float value = gain * (middle * here[x] + side * (above[x] + below[x]));
      out[x] =
          static_cast<std::uint16_t>(static_cast<int>(std::min(65535.0F, std::max(0.0F, value))));
    }
  }
  equaliseTiles(result, params.tiles,
                std::min(static_cast<float>(params.clip_limit), span / least_span),
                {kConditionedBlack, kConditionedBlack + kConditionedSpan});
}

}  // namespace boresight
