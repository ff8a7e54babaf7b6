#include "calib/target/lattice_seeds.h"

#include <algorithm>
#include <complex>

#include <Eigen/Dense>
#include <opencv2/imgproc.hpp>

#include "calib/target/outlines.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// A saddle point of the grey value, and so a candidate for a chessboard crossing.
struct Saddle {
  Vector2d pixel;
  Matrix2d hessian;
  double strength = 0.0;
};

/// Tests the angular harmonics on a ring. Around a crossing the second dominates, whereas a lone
/// corner or an edge also has a strong third.
bool looksCrossed(const cv::Mat1f& image, const Vector2d& pixel) {
  constexpr int kSamples = 16;
  constexpr double kRadius = 3.0;
  static const std::array kTurns = [] {
    std::array<std::complex<double>, kSamples> turns;
    for (int i = 0; i < kSamples; ++i) turns[i] = std::polar(1.0, 2.0 * kPi * i / kSamples);
    return turns;
  }();
  std::complex<double> twice;
  std::complex<double> thrice;
  for (int i = 0; i < kSamples; ++i) {
    const double grey =
        sampleGrey(image, pixel + kRadius * Vector2d(kTurns[i].real(), kTurns[i].imag()));
    twice += grey * kTurns[2 * i % kSamples];
    thrice += grey * kTurns[3 * i % kSamples];
  }
  return std::abs(thrice) < 0.25 * std::abs(twice);
}

std::vector<Saddle> findSaddles(const cv::Mat1f& image) {
  constexpr std::size_t kMostSaddles = 1500;
  cv::Mat1f smooth;
  cv::GaussianBlur(image, smooth, {7, 7}, 1.3);
  const auto hessian = [&](int x, int y) {
    const float* here = &smooth(y, x);
    const int row = smooth.cols;
    return Eigen::Vector3f(
        here[-1] - 2.0F * here[0] + here[1], here[-row] - 2.0F * here[0] + here[row],
        0.25F * (here[row + 1] + here[-row - 1] - here[row - 1] - here[1 - row]));
  };
  cv::Mat1f response(image.size(), 0.0F);
  for (int y = 1; y + 1 < image.rows; ++y) {
    for (int x = 1; x + 1 < image.cols; ++x) {
      const Eigen::Vector3f h = hessian(x, y);
      response(y, x) = h[2] * h[2] - h[0] * h[1];
    }
  }
  cv::Mat1f peaks;
  cv::dilate(response, peaks, cv::Mat1b::ones(5, 5));
  std::vector<Saddle> saddles;
  for (int y = 3; y + 3 < image.rows; ++y) {
    for (int x = 3; x + 3 < image.cols; ++x) {
      if (response(y, x) < std::max(peaks(y, x), 1e-3F)) continue;
      const auto vertex = [&](float before, float after) {
        return 0.5 * (before - after) / std::min(before + after - 2.0 * response(y, x), -1e-9);
      };
      const Vector2d pixel(x + vertex(response(y, x - 1), response(y, x + 1)),
                           y + vertex(response(y - 1, x), response(y + 1, x)));
      const Vector3d h = hessian(x, y).cast<double>();
      if (looksCrossed(smooth, pixel))
        saddles.push_back({pixel, Matrix2d{{h[0], h[2]}, {h[2], h[1]}}, std::sqrt(response(y, x))});
    }
  }
  std::ranges::stable_sort(saddles, std::greater(), &Saddle::strength);
  saddles.resize(std::min(saddles.size(), kMostSaddles));
  return saddles;
}

/// Seen from the front a board's y axis is a quarter turn anticlockwise from its x axis, which with
/// the image's y pointing down makes the determinant negative.
Matrix2d asSeenFromFront(Matrix2d axes) {
  if (axes.determinant() > 0.0) axes.col(1) *= -1.0;
  return axes;
}

/// The seed, if three or four neighbours were found, opposite ones about equally far.
/// `nearest(way)` gives the offset of the neighbour in about that direction.
template <typename Nearest>
std::optional<LatticeSeed> seedAround(const Vector2d& pixel, const Matrix2d& axes, double scale,
                                      const Nearest& nearest) {
  LatticeSeed seed{{{Vector2d::Zero(), scale * pixel}}};
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> lengths;
    for (const double sign : {1.0, -1.0}) {
      const std::optional<Vector2d> offset = nearest(sign * axes.col(axis));
      if (!offset) continue;
      lengths.push_back(offset->norm());
      seed.matches.push_back({sign * Vector2d::Unit(axis), scale * (pixel + *offset)});
    }
    if (lengths.size() == 2 && std::abs(std::log(lengths[0] / lengths[1])) > 0.4)
      return std::nullopt;
  }
  return seed.matches.size() >= 4 ? std::optional(seed) : std::nullopt;
}

struct Blob {
  Vector2d pixel;
  Matrix2d shape;  ///< Takes the unit circle to its rim.
};

std::optional<Blob> ellipseOf(const Outline& outline) {
  const cv::Moments m = cv::moments(outline);
  const Matrix2d spread = Matrix2d{{m.mu20, m.mu11}, {m.mu11, m.mu02}} / m.m00;
  // An ellipse fills all of the ellipse of its second moments; a square fills only 95%.
  if (!(m.m00 > 0.96 * 4.0 * kPi * std::sqrt(spread.determinant()) &&
        spread.determinant() > 0.004 * spread.squaredNorm()))
    return std::nullopt;
  // The outline runs through the centres of the outermost pixels.
  return Blob{Vector2d(m.m10, m.m01) / m.m00,
              2.0 * Eigen::SelfAdjointEigenSolver<Matrix2d>(spread).operatorSqrt() +
                  0.7 * Matrix2d::Identity()};
}

std::optional<LatticeSeed> seedAtBlob(const Blob& blob, const std::vector<Blob>& blobs,
                                      double scale) {
  // The affine map that makes the blob round also makes the lattice square.
  const Matrix2d rounding = blob.shape.inverse();
  std::vector<Vector2d> others;
  for (const Blob& other : blobs) {
    const Vector2d offset = rounding * (other.pixel - blob.pixel);
    if (offset.norm() > 1.8 && offset.norm() < 20.0 &&
        (rounding * other.shape - Matrix2d::Identity()).norm() < 0.45)
      others.push_back(offset);
  }
  if (others.size() < 3) return std::nullopt;
  const Vector2d first = *std::ranges::min_element(others, {}, &Vector2d::squaredNorm);
  const Matrix2d axes = asSeenFromFront(Matrix2d{{first.x(), -first.y()}, {first.y(), first.x()}});
  std::optional<LatticeSeed> seed = seedAround(blob.pixel, axes, scale, [&](const Vector2d& way) {
    const auto miss = [&](const Vector2d& other) { return (other - way).norm(); };
    const Vector2d best = *std::ranges::min_element(others, {}, miss);
    return miss(best) < 0.35 * way.norm() ? std::optional<Vector2d>(blob.shape * best)
                                          : std::nullopt;
  });
  if (seed) seed->disc_radius = 0.97 / first.norm();
  return seed;
}

void putFullestFirst(std::vector<LatticeSeed>& seeds) {
  std::ranges::stable_sort(seeds, std::greater(),
                           [](const LatticeSeed& seed) { return seed.matches.size(); });
}

}  // namespace

std::vector<LatticeSeed> crossingSeeds(const GreyPyramid& pyramid, int level) {
  constexpr std::size_t kMostTried = 400;
  const std::vector<Saddle> saddles = findSaddles(pyramid.level(level));
  std::vector<LatticeSeed> seeds;
  for (const Saddle& saddle : std::span(saddles).first(std::min(saddles.size(), kMostTried))) {
    // The edges run where the curvature is zero.
    const Eigen::SelfAdjointEigenSolver<Matrix2d> curvature(saddle.hessian);
    const Vector2d roots = curvature.eigenvalues().cwiseAbs().cwiseSqrt();
    const Matrix2d axes =
        asSeenFromFront(curvature.eigenvectors() *
                        Matrix2d{{roots[1], roots[1]}, {roots[0], -roots[0]}} / roots.norm());
    std::optional<LatticeSeed> seed =
        seedAround(saddle.pixel, axes, GreyPyramid::scale(level), [&](const Vector2d& way) {
          std::optional<Vector2d> best;
          for (const Saddle& other : saddles) {
            const Vector2d offset = other.pixel - saddle.pixel;
            const double ahead = offset.dot(way);
            // Neighbouring crossings have dark and light swapped.
            if (ahead > 3.5 && square(ahead) > 0.9 * offset.squaredNorm() &&
                (!best || offset.squaredNorm() < best->squaredNorm()) &&
                std::abs(std::log(other.strength / saddle.strength)) < 0.9 &&
                other.hessian.normalized().cwiseProduct(saddle.hessian.normalized()).sum() < -0.6)
              best = offset;
          }
          return best;
        });
    if (!seed) continue;
    seed->polarity = axes.col(0).dot(saddle.hessian * axes.col(1)) < 0.0 ? 1 : -1;
    seeds.push_back(*seed);
  }
  putFullestFirst(seeds);
  return seeds;
}

std::vector<LatticeSeed> discSeeds(const GreyPyramid& pyramid, int level) {
  constexpr std::size_t kMostBlobs = 4000;
  const Outliner outliner(pyramid.level(level));
  std::vector<LatticeSeed> seeds;
  for (const auto& [shrunk, polarity] : {std::pair(false, 1), {false, -1}, {true, 1}, {true, -1}}) {
    std::vector<Blob> blobs;
    for (const Outline& outline : outliner.find(polarity, shrunk, 4)) {
      if (const std::optional<Blob> blob = ellipseOf(outline); blob && blobs.size() < kMostBlobs)
        blobs.push_back(*blob);
    }
    for (const Blob& blob : blobs) {
      if (const std::optional<LatticeSeed> seed =
              seedAtBlob(blob, blobs, GreyPyramid::scale(level)))
        seeds.emplace_back(*seed).polarity = polarity;
    }
  }
  putFullestFirst(seeds);
  return seeds;
}

}  // namespace boresight
