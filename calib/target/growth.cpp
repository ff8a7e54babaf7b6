#include "calib/target/growth.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kNeighbours = 12;
constexpr double kLongestStep = 2.1;  // cells

double nearness(const Vector2d& a, const Vector2d& b, double pitch) {
  return 1.0 / square(0.5 + (a - b).squaredNorm() / square(pitch));
}

/// A local homography at `at`, fitted to the nearest matches and weighted by their nearness.
std::optional<Homography> fitNear(const Vector2d& at, std::vector<PlaneMatch> matches,
                                  double pitch) {
  for (PlaneMatch& match : matches) match.weight *= nearness(match.at, at, pitch);
  if (matches.size() > kNeighbours) {
    std::ranges::nth_element(matches, matches.begin() + kNeighbours, std::greater(),
                             &PlaneMatch::weight);
    if (const auto near = fitHomography(std::span(matches).first(kNeighbours))) return near;
  }
  return matches.size() < 3 ? std::nullopt : fitHomography(matches);
}

class Growth {
 public:
  Growth(const GreyPyramid& pyramid, std::span<const BoardPoint> points, double pitch, int polarity)
      : pyramid_(&pyramid),
        points_(points),
        pitch_(pitch),
        polarity_(polarity),
        fits_(points.size()),
        support_(points.size(), 0.0),
        needed_(points.size(), 1e-9) {}

  FeatureFits run(std::span<const PlaneMatch> seed) {
    for (const PlaneMatch& match : seed) know({match.at, match.pixel, 0.1});
    // A false seed is given up soon.
    constexpr int kMostFirstFailures = 8;
    for (int failures = 0; found_.size() >= 3 || failures < kMostFirstFailures;) {
      std::optional<std::size_t> next;
      for (std::size_t i = 0; i < points_.size(); ++i) {
        if (support_[i] > needed_[i] && (!next || support_[i] > support_[*next])) next = i;
      }
      if (!next) break;
      // A point that fails is tried again once much more is known around it.
      needed_[*next] = tryPoint(*next) ? INFINITY : 1.8 * support_[*next];
      failures += fits_[*next] ? 0 : 1;
    }
    return fits_;
  }

 private:
  void know(const PlaneMatch& match) {
    known_.push_back(match);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if ((points_[i].at - match.at).squaredNorm() < square(kLongestStep * pitch_))
        support_[i] += nearness(points_[i].at, match.at, pitch_);
    }
  }

  bool tryPoint(std::size_t number) {
    BoardPoint point = points_[number];
    const std::optional<Homography> view = fitNear(point.at, known_, pitch_);
    if (!view || !pyramid_->contains((*view)(point.at))) return false;
    const double pitch_px = pitch_ * std::sqrt(std::abs(view->jacobian(point.at).determinant()));
    FeatureGuess guess{0.02 * pitch_px + 0.6, 0.05 * pitch_px};
    const auto nearest = std::ranges::min_element(
        found_, {}, [&](std::size_t i) { return (points_[i].at - point.at).squaredNorm(); });
    const FeatureFit* neighbour = nearest != found_.end() ? &*fits_[*nearest] : nullptr;
    if (neighbour != nullptr) {
      guess.blur_px = neighbour->blur_px;
      if (point.feature.kind == FeatureKind::kDisc) point.feature.reach = neighbour->radius;
    }
    const std::optional<FeatureFit> fit = fitFeature(*pyramid_, point, *view, guess);
    if (!fit || fit->contrast * polarity_ <= 0.0 ||
        (neighbour != nullptr && !looksLike(*fit, *neighbour)))
      return false;
    fits_[number] = fit;
    found_.push_back(number);
    know({point.at, fit->pixel});
    return true;
  }

  const GreyPyramid* pyramid_;
  std::span<const BoardPoint> points_;
  double pitch_;
  int polarity_;
  FeatureFits fits_;
  std::vector<std::size_t> found_;
  std::vector<PlaneMatch> known_;
  std::vector<double> support_;  ///< The nearness of all that is known, summed.
  std::vector<double> needed_;
};

}  // namespace

FeatureFits growBoard(const GreyPyramid& pyramid, std::span<const BoardPoint> points, double pitch,
                      std::span<const PlaneMatch> seed, int polarity) {
  return Growth(pyramid, points, pitch, polarity).run(seed);
}

std::optional<Homography> viewNear(const Vector2d& at, std::span<const BoardPoint> points,
                                   const FeatureFits& fits, double pitch) {
  std::vector<PlaneMatch> matches;
  int close = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double distance = (points[i].at - at).norm() / pitch;
    if (!fits[i] || distance > 1.5 * kLongestStep) continue;
    matches.push_back({points[i].at, fits[i]->pixel});
    close += distance < 0.8 ? 1 : 0;
  }
  return close < 2 || matches.size() < 4 ? std::nullopt : fitNear(at, matches, pitch);
}

Detection detectionOf(const FeatureFits& fits) {
  Detection detection;
  std::vector<double> blurs;
  std::vector<double> radii;
  for (std::size_t id = 0; id < fits.size(); ++id) {
    if (!fits[id]) continue;
    detection.corners.push_back({static_cast<int>(id), fits[id]->pixel});
    detection.polarity = fits[id]->contrast > 0.0 ? 1 : -1;
    blurs.push_back(fits[id]->blur_px);
    radii.push_back(fits[id]->radius);
  }
  detection.blur_px = median(blurs);
  detection.disc_radius_m = median(radii);
  return detection;
}

}  // namespace boresight
