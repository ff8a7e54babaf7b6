#include "estimator/conditioning/clahe.h"

#include "core/base/local_matrix.h"

namespace boresight {
namespace {

constexpr int kBins = 256;
/// The tone curves of one row of tiles, a column each. A curve holds the output value at every bin
/// edge.
using Curves = Eigen::Array<float, kBins + 1, Eigen::Dynamic>;

using LocalCurves = LocalMatrix<Curves, std::size_t{17} * (kBins + 1)>;

void findCurves(const Image& image, int tiles, int row, float clip_limit, const GreyRange& output,
                Eigen::Ref<Curves> curves) {
  for (int column = 0; column < tiles; ++column) {
    std::array<int, kBins> counts{};
    const int right = (column + 1) * image.width / tiles;
    for (int y = row * image.height / tiles; y < (row + 1) * image.height / tiles; y += 2) {
      for (int x = column * image.width / tiles; x < right; x += 2) ++counts[image.row(y)[x] >> 8U];
    }
    Eigen::Array<float, kBins, 1> shares =
        Eigen::Map<Eigen::Array<int, kBins, 1>>(counts.data()).cast<float>();
    // The histogram is smoothed, because its sampling noise would otherwise show in the image.
    constexpr int kInner = kBins - 2;
    for (int pass = 0; pass < 3; ++pass)
      shares.segment<kInner>(1) = (0.25F * (shares.head<kInner>() + shares.tail<kInner>()) +
                                   0.5F * shares.segment<kInner>(1))
                                      .eval();
    shares = (shares / std::max(shares.sum(), 1.0F)).min(clip_limit / kBins);
    // The clipped mass is redistributed in proportion to each bin's headroom, so that no bin
    // exceeds the limit again.
    shares += (1.0F - shares.sum()) / std::max(clip_limit - shares.sum(), 1e-6F) *
              (clip_limit / kBins - shares);
    curves(0, column) = output.black + 0.5F;
    for (int bin = 0; bin < kBins; ++bin)
      curves(bin + 1, column) = curves(bin, column) + (output.white - output.black) * shares[bin];
  }
}

/// The two tiles whose centres a pixel lies between, and how far it is towards the second.
struct TileBlend {
  TileBlend(int pixel, int pixels, int tiles) {
    const float at = std::clamp((static_cast<float>(pixel) + 0.5F) * static_cast<float>(tiles) /
                                        static_cast<float>(pixels) -
                                    0.5F,
                                0.0F, static_cast<float>(tiles - 1));
    first = static_cast<int>(at);
    second = std::min(first + 1, tiles - 1);
    share = at - static_cast<float>(first);
  }

  int first;
  int second;
  float share;
};

}  // namespace

void equaliseTiles(Image& image, int tiles, float clip_limit, const GreyRange& output) {
  const int width = image.width;
  tiles = std::clamp(std::min(width, image.height) / 8, 1, tiles);
  // An image row is blended from two rows of tiles, so it is overwritten only after the histograms
  // of both have been computed.
  LocalCurves even(kBins + 1, tiles);
  LocalCurves odd(kBins + 1, tiles);
  const auto curves = [&](int row) -> LocalCurves& { return row % 2 == 0 ? even : odd; };
  int counted = 0;
  LocalVector<int, kUsualImageWidth> starts(width);
  LocalVector<float, kUsualImageWidth> shares(width);
  for (int x = 0; x < width; ++x) {
    const TileBlend across(x, width, tiles);
    starts[x] = across.first * (kBins + 1);
    shares[x] = across.share;
  }

  // Table look-ups and arithmetic are in separate loops, so that the arithmetic vectorises.
  LocalCurves blended(kBins + 1, tiles + 1);
  LocalVector<std::array<float, 2>, kUsualImageWidth> left(width);
  LocalVector<std::array<float, 2>, kUsualImageWidth> right(width);
  for (int y = 0; y < image.height; ++y) {
    const TileBlend down(y, image.height, tiles);
    for (; counted <= down.second; ++counted)
      findCurves(image, tiles, counted, clip_limit, output, curves(counted));
    blended.leftCols(tiles) =
        curves(down.first) + down.share * (curves(down.second) - curves(down.first));
    std::uint16_t* row = image.row(y);
    for (int x = 0; x < width; ++x) {
      const float* ends = blended.data() + starts[x] + (row[x] >> 8U);
      std::memcpy(left[x].data(), ends, sizeof left[x]);
      std::memcpy(right[x].data(), ends + kBins + 1, sizeof right[x]);
    }
    for (int x = 0; x < width; ++x) {
      const float within = static_cast<float>(row[x] & 0xFFU) / 256.0F;
      const float a = left[x][0] + within * (left[x][1] - left[x][0]);
      const float b = right[x][0] + within * (right[x][1] - right[x][0]);
      row[x] = static_cast<std::uint16_t>(static_cast<int>(a + shares[x] * (b - a)));
    }
  }
}

}  // namespace boresight
