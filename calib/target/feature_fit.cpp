#include "calib/target/feature_fit.h"

#include <Eigen/Dense>

#include "core/base/statistics.h"

namespace boresight {
namespace {

using Eigen::ArrayXf;

// Lengths are in pixels of the level that is read.
constexpr double kLeastBlur = 0.4;
constexpr double kMostBlur = 2.4;
constexpr double kLongestReach = 15.0;
constexpr double kLargestDisc = 40.0;
/// The least fraction of the variance, after removing the background, that a fit must explain.
constexpr double kLeastExplained = 0.5;

/// The view around a feature: pixel = centre + jacobian q + curvature(q) / 2, at offset q on the
/// board.
struct Warp {
  Vector2d centre;
  Matrix2d jacobian;
  Matrix2d inverse;
  Eigen::Matrix<double, 2, 3> curvature;  ///< The coefficients of q_x^2, q_x q_y and q_y^2.

  /// The distance in pixels between lines of equal x, and of equal y, one unit apart.
  [[nodiscard]] Vector2d pixelsPerUnit() const { return inverse.rowwise().norm().cwiseInverse(); }
};

std::optional<Warp> warpAround(const BoardView& view, const Vector2d& at, double step) {
  Eigen::Matrix<double, 2, 7> p;
  int column = 0;
  for (const Vector2d& way : {Vector2d(0, 0), {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}}) {
    const std::optional<Vector2d> pixel = view(at + step * way);
    if (!pixel || !pixel->allFinite()) return std::nullopt;
    p.col(column++) = *pixel;
  }
  Warp warp;
  warp.centre = p.col(0);
  warp.jacobian << p.col(1) - p.col(2), p.col(3) - p.col(4);
  warp.jacobian /= 2.0 * step;
  warp.inverse = warp.jacobian.inverse();
  const auto second = [&](int first) -> Vector2d {
    return (p.col(first) + p.col(first + 1) - 2.0 * p.col(0)) / (step * step);
  };
  warp.curvature << second(1), second(5) - second(1) - second(3), second(3);
  return warp.inverse.allFinite() ? std::optional(warp) : std::nullopt;
}

/// An edge under blur, from -1 to 1: a polynomial close to the error function.
struct Edge {
  ArrayXf value;
  ArrayXf slope;

  Edge(const ArrayXf& distance, double blur) {
    const auto rate = static_cast<float>(1.0 / (3.0 * blur));
    const ArrayXf t = (rate * distance).max(-1.0F).min(1.0F);
    const ArrayXf t2 = t.square();
    value = t * (2.1875F + t2 * (-2.1875F + t2 * (1.3125F - 0.3125F * t2)));
    slope = 2.1875F * rate * (1.0F - t2).cube();
  }
};

/// Falls from 1 to 0 over the pixel and a half before `limit`.
auto taper(const auto& distance, double limit) {
  return ((static_cast<float>(limit) - distance) * (1.0F / 1.5F)).max(0.0F).min(1.0F);
}

/// a^T diag(weight) b, for three columns each that follow one another in memory.
Eigen::Matrix3f sumsOf(const float* a, const float* b, const ArrayXf& weight) {
  using Float4 = Eigen::Array4f;
  const Eigen::Index count = weight.size();
  std::array<Float4, 9> sums;
  sums.fill(Float4::Zero());
  Eigen::Index k = 0;
  for (; k + 4 <= count; k += 4) {
    const Float4 w = weight.segment<4>(k);
    const std::array<Float4, 3> right{Float4::Map(b + k), Float4::Map(b + count + k),
                                      Float4::Map(b + 2 * count + k)};
#pragma GCC unroll 3
    for (Eigen::Index i = 0; i < 3; ++i) {
      const Float4 left = w * Float4::Map(a + i * count + k);
#pragma GCC unroll 3
      for (Eigen::Index j = 0; j < 3; ++j) sums[i + 3 * j] += left * right[j];
    }
  }
  Eigen::Matrix3f result;
  for (Eigen::Index i = 0; i < 9; ++i) {
    result(i) = sums[i].sum();
    for (Eigen::Index rest = k; rest < count; ++rest)
      result(i) += weight[rest] * a[i % 3 * count + rest] * b[i / 3 * count + rest];
  }
  return result;
}

struct Estimate {
  Vector2d pixel;
  double blur_px;
  double radius;
  double contrast = 0.0;
  double explained = 0.0;
};

/// The pixels along a feature's edges. They stay valid while the estimate is near its start.
class Window {
 public:
  Window(const GreyPyramid& pyramid, const Feature& feature, const Warp& warp,
         const Estimate& start)
      : feature_(&feature), origin_(start.pixel), start_radius_(start.radius) {
    const Vector2d per_unit = warp.pixelsPerUnit();
    const bool disc = feature.kind == FeatureKind::kDisc;
    const int level = std::max(
        std::min(pyramid.levelFor(start.blur_px, 0.5 * kMostBlur),
                 pyramid.levelFor(feature.band * per_unit.minCoeff(), 4.0)),
        disc ? pyramid.levelFor(start.radius * per_unit.maxCoeff(), 0.5 * kLargestDisc) : 0);
    scale_ = GreyPyramid::scale(level);
    per_unit_ = per_unit / scale_;
    // Each halving blurs by one pixel of the finer level.
    own_variance_ = (scale_ * scale_ - 1.0) / 3.0;
    start_blur_ = blur(start);
    // The taper weighs nothing at its limit, which keeps out what blurs in from beyond.
    reach_ = (feature.reach * per_unit_).array().min(kLongestReach).max(2.8);
    band_ = (feature.band * per_unit_).array().min(3.0 * start_blur_ + 2.5).max(2.5);
    normals_ = (per_unit.asDiagonal() * warp.inverse).cast<float>();
    gather(pyramid.level(level), warp);
  }

  [[nodiscard]] bool usable() const { return grey_.size() >= 12; }
  [[nodiscard]] bool suits(const Estimate& estimate) const {
    return shift(estimate).norm() + std::abs(growth(estimate)) < 0.7 &&
           std::abs(std::log(blur(estimate) / start_blur_)) < 0.4;
  }

  /// One Gauss-Newton step; returns its length. The grey values are regressed on the template and
  /// on its derivatives, whose coefficients are then the steps times the contrast.
  double improve(Estimate& estimate) const {
    Columns columns(grey_.size(), 9);
    const ArrayXf weight = draw(estimate, columns);
    const Normal normal = normalOf(columns, weight);
    const Eigen::Matrix<double, 8, 1> fit =
        normal.topLeftCorner<8, 8>().llt().solve(normal.col(8).head<8>());
    const Vector3d plane = normal.topLeftCorner<3, 3>().llt().solve(normal.col(8).head<3>());
    estimate.contrast = 2.0 * fit[3];
    estimate.explained = 1.0 - (normal(8, 8) - fit.dot(normal.col(8).head<8>())) /
                                   (normal(8, 8) - plane.dot(normal.col(8).head<3>()));
    const double now = blur(estimate);
    const Eigen::Vector4d step = fit.tail<4>() / fit[3];
    const double length = step.head<2>().norm() + std::abs(step[3]);
    const double share = std::min(1.0, 1.2 * now / length);
    estimate.pixel += share * scale_ * step.head<2>();
    estimate.radius += share * step[3] / per_unit_.mean();
    const double next = std::clamp(now * std::exp(std::clamp(step[2], -0.5, 0.4)), kLeastBlur,
                                   std::max(0.45 * widest(), 1.0));
    estimate.blur_px =
        std::sqrt(std::max(square(next * scale_) - own_variance_, square(kLeastBlur)));
    return std::max(length, 0.2 * std::abs(std::log(blur(estimate) / now)));
  }

  /// The asymmetry between a crossing's two halves, relative to its contrast. It is 1 at the corner
  /// of a lone square or at the pattern's rim, which the crossing's template fits well enough.
  [[nodiscard]] double lopsidedness(const Estimate& estimate) const {
    Columns columns(grey_.size(), 9);
    const ArrayXf weight = draw(estimate, columns);
    const auto [u, v] = distances(estimate);
    columns.col(4) = Edge(u, blur(estimate)).value;
    columns.col(5) = Edge(v, blur(estimate)).value;
    const Normal normal = normalOf(columns, weight);
    Eigen::Matrix<double, 6, 6> damped = normal.topLeftCorner<6, 6>();
    // In a small or blurred window a step is much like a slope; let it then count as one.
    damped.diagonal().tail<2>() *= 1.02;
    const Eigen::Matrix<double, 6, 1> fit = damped.llt().solve(normal.col(8).head<6>());
    return fit.tail<2>().cwiseAbs().maxCoeff() / std::abs(fit[3]);
  }

 private:
  /// 1, x, y; the template; its derivatives by x, y, log blur and radius; the grey values.
  using Columns = Eigen::Array<float, Eigen::Dynamic, 9>;
  using Normal = Eigen::Matrix<double, 9, 9>;

  [[nodiscard]] double blur(const Estimate& estimate) const {
    return std::sqrt(square(estimate.blur_px) + own_variance_) / scale_;
  }
  [[nodiscard]] double widest() const {
    return feature_->kind == FeatureKind::kDisc ? start_radius_ * per_unit_.minCoeff()
                                                : reach_.minCoeff();
  }
  [[nodiscard]] Eigen::Vector2f shift(const Estimate& estimate) const {
    return ((estimate.pixel - origin_) / scale_).cast<float>();
  }
  [[nodiscard]] float growth(const Estimate& estimate) const {
    return static_cast<float>((estimate.radius - start_radius_) * per_unit_.mean());
  }

  void gather(const cv::Mat1f& image, const Warp& warp) {
    const bool disc = feature_->kind == FeatureKind::kDisc;
    const Vector2d centre = origin_ / scale_;
    const Vector2d last(image.cols - 1, image.rows - 1);
    // Near the image's edge the window shrinks on both sides, to stay symmetric.
    const Vector2d to_border = centre.cwiseMin(last - centre).array() + 0.5;
    const Vector2d body = start_radius_ * warp.jacobian.rowwise().norm() / scale_;
    if (!((to_border - body).minCoeff() > 1.5 + start_blur_)) return;
    const Vector2d wanted =
        disc ? Vector2d(1.2 * body.array() + band_.maxCoeff())
             : Vector2d(warp.jacobian.cwiseAbs() * reach_.cwiseQuotient(per_unit_) / scale_);
    const Vector2d half = wanted.cwiseMin(to_border).cwiseMin(4.0 * kLargestDisc);
    const Vector2i low = (centre - half).array().ceil().max(0.0).cast<int>();
    const Vector2i high = (centre + half).cwiseMin(last).cast<int>();
    const Vector2i size = high - low + Vector2i::Ones();
    const float middle = sampleGrey(image, centre);
    const Eigen::Vector2f first = (low.cast<double>() - centre).cast<float>();
    Eigen::Array<float, Eigen::Dynamic, 6> box(size.prod(), 6);
    for (int y = 0; y < size.y(); ++y) {
      const float* grey = &image(low.y() + y, low.x());
      float* row = &box(Eigen::Index{y} * size.x(), 0);
      for (int x = 0; x < size.x(); ++x) {
        row[x] = first.x() + static_cast<float>(x);
        row[box.rows() + x] = first.y() + static_cast<float>(y);
        row[5 * box.rows() + x] = grey[x] - middle;
      }
    }
    const ArrayXf outside = place(warp, box);
    std::vector<int> kept(box.rows());
    std::size_t count = 0;
    for (int i = 0; i < box.rows(); ++i) {
      kept[count] = i;
      count += outside[i] <= 0.5F ? 1 : 0;
    }
    kept.resize(count);
    offsets_ = box.leftCols<2>()(kept, Eigen::all);
    places_ = box.middleCols<3>(2)(kept, Eigen::all);
    grey_ = box.col(5)(kept);
  }

  /// From the offsets in the first two columns, fills the next three with the pixels' places.
  /// Returns how far outside the window each lies.
  ArrayXf place(const Warp& warp, Eigen::Array<float, Eigen::Dynamic, 6>& box) const {
    const Eigen::Matrix2f inverse = (scale_ * warp.inverse).cast<float>();
    const Eigen::Matrix<float, 2, 3> curvature =
        (0.5 * warp.inverse * warp.curvature).cast<float>();
    const ArrayXf flat_x = inverse(0, 0) * box.col(0) + inverse(0, 1) * box.col(1);
    const ArrayXf flat_y = inverse(1, 0) * box.col(0) + inverse(1, 1) * box.col(1);
    auto u = box.col(2);
    auto v = box.col(3);
    u = flat_x - flat_x * (curvature(0, 0) * flat_x + curvature(0, 1) * flat_y) -
        curvature(0, 2) * flat_y.square();
    v = flat_y - flat_x * (curvature(1, 0) * flat_x + curvature(1, 1) * flat_y) -
        curvature(1, 2) * flat_y.square();
    const Eigen::Vector2f band = band_.cast<float>();
    if (feature_->kind == FeatureKind::kDisc) {
      const ArrayXf radius = (u.square() + v.square()).sqrt() + 1e-12F;
      const ArrayXf outward_x = (inverse(0, 0) * u + inverse(1, 0) * v) / radius;
      const ArrayXf outward_y = (inverse(0, 1) * u + inverse(1, 1) * v) / radius;
      const ArrayXf length = (outward_x.square() + outward_y.square()).sqrt() + 1e-12F;
      u = outward_x / length;
      v = outward_y / length;
      box.col(4) = (radius - static_cast<float>(start_radius_)) / length;
      return box.col(4).abs() - band.maxCoeff();
    }
    u *= static_cast<float>(per_unit_.x());
    v *= static_cast<float>(per_unit_.y());
    box.col(4).setZero();
    const Eigen::Vector2f reach = reach_.cast<float>();
    return (u.abs() - reach.x())
        .max(v.abs() - reach.y())
        .max((u.abs() - band.x()).min(v.abs() - band.y()));
  }

  /// Each pixel's signed distances from the two edges of a crossing or a corner.
  [[nodiscard]] std::pair<ArrayXf, ArrayXf> distances(const Estimate& estimate) const {
    const Eigen::Vector2f moved = normals_ * shift(estimate);
    return {places_.col(0) - moved.x(), places_.col(1) - moved.y()};
  }

  /// Fills the columns, and returns each pixel's weight.
  ArrayXf draw(const Estimate& estimate, Columns& columns) const {
    columns.col(0).setOnes();
    columns.middleCols<2>(1) = offsets_;
    columns.col(8) = grey_;
    if (feature_->kind == FeatureKind::kDisc) {
      const Eigen::Vector2f moved = shift(estimate);
      const ArrayXf distance = places_.col(2) - moved.x() * places_.col(0) -
                               moved.y() * places_.col(1) - growth(estimate);
      const Edge edge(distance, blur(estimate));
      columns.col(3) = edge.value;
      columns.col(4) = -edge.slope * places_.col(0);
      columns.col(5) = -edge.slope * places_.col(1);
      columns.col(6) = -edge.slope * distance;
      columns.col(7) = -edge.slope;
      return taper(distance.abs(), band_.maxCoeff());
    }
    const auto [u, v] = distances(estimate);
    const Edge across(u, blur(estimate));
    const Edge along(v, blur(estimate));
    // A crossing is -s(u) s(v), and a corner -(1 + s(u)) (1 + s(v)) / 2, towards their dark side.
    const bool corner = feature_->kind == FeatureKind::kCorner;
    const Eigen::Vector2f dark = feature_->toward_dark.cast<float>();
    const float gain = dark.prod() * (corner ? -0.5F : -1.0F);
    const ArrayXf first = across.value + (corner ? dark.x() : 0.0F);
    const ArrayXf second = along.value + (corner ? dark.y() : 0.0F);
    const ArrayXf by_u = gain * across.slope * second;
    const ArrayXf by_v = gain * first * along.slope;
    columns.col(3) = gain * first * second;
    columns.col(4) = -normals_(0, 0) * by_u - normals_(1, 0) * by_v;
    columns.col(5) = -normals_(0, 1) * by_u - normals_(1, 1) * by_v;
    columns.col(6) = -u * by_u - v * by_v;
    columns.col(7).setZero();
    ArrayXf weight = taper(u.abs(), reach_.x()) * taper(v.abs(), reach_.y()) *
                     taper(u.abs(), band_.x()).max(taper(v.abs(), band_.y()));
    // A corner's edges run one way only; the other way lies the next marker.
    if (corner) weight *= taper(-dark.x() * u, band_.x()) * taper(-dark.y() * v, band_.y());
    return weight;
  }

  static Normal normalOf(const Columns& columns, const ArrayXf& weight) {
    Normal normal;
    // Three by three, so that each value is loaded once for three sums.
    for (int i = 0; i < 9; i += 3) {
      for (int j = i; j < 9; j += 3) {
        const Matrix3d block = sumsOf(&columns(0, i), &columns(0, j), weight).cast<double>();
        normal.block<3, 3>(i, j) = block;
        normal.block<3, 3>(j, i) = block.transpose();
      }
    }
    normal.diagonal().head<8>().array() += 1e-4;
    return normal;
  }

  const Feature* feature_;
  Vector2d origin_;
  double start_radius_;
  double start_blur_ = 0.0;
  double scale_ = 1.0;
  double own_variance_ = 0.0;
  Vector2d per_unit_;
  Vector2d reach_;
  Vector2d band_;
  Eigen::Matrix2f normals_;  ///< The normals of the two edges, in the image.
  Eigen::ArrayX2f offsets_;
  /// The distance from each edge; for a disc, the normal of its rim and the distance from that.
  Eigen::ArrayX3f places_;
  ArrayXf grey_;
};

}  // namespace

std::optional<FeatureFit> fitFeature(const GreyPyramid& pyramid, const BoardPoint& point,
                                     const BoardView& view, const FeatureGuess& guess) {
  constexpr int kMostSteps = 14;
  constexpr double kSettledPx = 0.02;
  const Feature& feature = point.feature;
  const bool disc = feature.kind == FeatureKind::kDisc;
  const std::optional<Warp> warp = warpAround(view, point.at, 0.5 * feature.reach);
  if (!warp || !pyramid.contains(warp->centre)) return std::nullopt;
  const double reach_px = feature.reach * warp->pixelsPerUnit().minCoeff();
  if (!(reach_px > 1.2)) return std::nullopt;

  // Extra blur at first widens the range from which the fit converges.
  Estimate estimate{warp->centre,
                    std::min(std::hypot(guess.blur_px, 0.5 * guess.slack_px), 0.4 * reach_px + 0.4),
                    disc ? feature.reach : 0.0};
  Window window(pyramid, feature, *warp, estimate);
  for (int step = 0; step < kMostSteps && window.usable(); ++step) {
    const double length = window.improve(estimate);
    const double moved = (warp->inverse * (estimate.pixel - warp->centre)).norm();
    if (!std::isfinite(length) || !(moved < 0.6 * feature.reach) ||
        (step > 1 && estimate.explained < 0.5 * kLeastExplained) ||
        (disc && !(std::abs(std::log(estimate.radius / feature.reach)) < 0.4)))
      break;
    if (!window.suits(estimate) && step < kMostSteps - 4) {
      window = Window(pyramid, feature, *warp, estimate);
    } else if (length < kSettledPx) {
      if (estimate.explained < kLeastExplained ||
          (feature.kind == FeatureKind::kCrossing && window.lopsidedness(estimate) > 0.5))
        break;
      return FeatureFit{estimate.pixel, estimate.contrast, estimate.blur_px, estimate.radius};
    }
  }
  return std::nullopt;
}

bool looksLike(const FeatureFit& fit, const FeatureFit& neighbour) {
  const double contrast = fit.contrast / neighbour.contrast;
  return contrast > 0.3 && contrast < 4.0 && fit.blur_px < 2.0 * neighbour.blur_px + 0.7;
}

}  // namespace boresight
