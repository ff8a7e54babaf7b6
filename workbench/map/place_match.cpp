#include "workbench/map/place_match.h"

#include <algorithm>

#include "estimator/frontend/keypoint_matching.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track.h"
#include "estimator/multiview/pose_fit.h"

namespace boresight {
namespace {

constexpr std::size_t kMostAppearances = 120;
/// A view with fewer tracks of its own is not stored as a place.
constexpr std::size_t kFewestAppearances = 15;
/// This scale lies between ORB's finest levels, so that a place is also recognised from somewhat
/// further away.
constexpr float kAppearanceScale = 1.3F;
constexpr std::size_t kFewestRoughInliers = 7;
/// Matching is strict because no predicted position narrows the search.
constexpr Params::Orb kStrictMatching{.max_bits = 64, .ratio = 0.9};
constexpr double kRoughInlierPx = 4.0;
constexpr double kFineInlierPx = 2.0;
constexpr float kLeastPatchCorrelation = 0.8F;
constexpr double kLeastFoundInSight = 0.35;

/// The image coordinates of the top-left pixel of the patch around `pixel`.
Eigen::Vector2i cornerOfPatch(const Eigen::Vector2f& pixel) {
  return pixel.cast<int>().array() - (Appearance::kSide / 2 - 1);
}

Appearance appearanceOf(const TrackReport& track, const Pyramid& pyramid) {
  const Image& image = pyramid.level(0);
  const Eigen::Vector2i corner = cornerOfPatch(track.position);
  Eigen::Array<float, Appearance::kSide, Appearance::kSide> values;
  for (int y = 0; y < Appearance::kSide; ++y) {
    const std::uint16_t* row = image.row(std::clamp(corner.y() + y, 0, image.height - 1));
    for (int x = 0; x < Appearance::kSide; ++x)
      values(x, y) = row[std::clamp(corner.x() + x, 0, image.width - 1)];
  }
  values -= values.minCoeff();
  values *= 255.0F / std::max(values.maxCoeff(), 1.0F);
  Appearance appearance{{track.id, track.position, track.range_m},
                        describeOriented(pyramid, track.position, kAppearanceScale),
                        {}};
  std::ranges::transform(values.reshaped(), appearance.patch.begin(),
                         [](float value) { return static_cast<std::uint8_t>(std::lround(value)); });
  return appearance;
}

std::optional<Observation> observationAt(const Camera& camera, const Eigen::Vector2f& pixel) {
  Observation seen;
  const std::optional<Vector3d> bearing =
      camera.lens.value().unproject(pixel.cast<double>(), &seen.pixel_by_bearing);
  if (!bearing) return std::nullopt;
  seen.bearing = *bearing;
  return seen;
}

/// Every pose in this class is place_camera_from_query_camera.
class PlaceMatcher {
 public:
  PlaceMatcher(const MapView& place, const Camera& camera, const QueryView& query)
      : place_(&place), query_(&query), landmarks_(place.appearances.size()) {
    for (std::size_t i = 0; i < landmarks_.size(); ++i) {
      landmarks_[i].warp.centre = place.appearances[i].observation.pixel;
      landmarks_[i].aim(camera);
    }
  }

  [[nodiscard]] PoseFit byDescriptors() const {
    std::vector<Keypoint> known;
    known.reserve(landmarks_.size());
    for (const Appearance& appearance : place_->appearances)
      known.push_back({appearance.observation.pixel, kAppearanceScale, appearance.bits});
    std::vector<KeypointQuery> queries;
    queries.reserve(known.size());
    for (const Keypoint& keypoint : known)
      queries.push_back({&keypoint, everyKeypoint(query_->keypoints)});
    const std::vector<const Keypoint*> partners =
        matchBits(queries, query_->keypoints, kStrictMatching);
    std::vector<PointObservation> observations;
    for (std::size_t i = 0; i < partners.size(); ++i) {
      if (partners[i] != nullptr) addObservation(i, partners[i]->pixel, observations);
    }
    return findPose(observations, std::array{Pose{}}, {}, kRoughInlierPx);
  }

  struct Found {
    PoseFit fit;
    std::vector<PlaceMatch::Pair> pairs;  ///< The inliers.
    std::size_t in_sight = 0;
  };

  [[nodiscard]] Found byPatches(const Pose& pose) const {
    const Image& image = query_->image.level(0);
    Found found;
    std::vector<PointObservation> observations;
    std::vector<PlaceMatch::Pair> aligned;
    for (std::size_t i = 0; i < landmarks_.size(); ++i) {
      const Appearance& appearance = place_->appearances[i];
      const MapObservation& then = appearance.observation;
      const auto in_row = [&](double share) {
        return landmarks_[i].seenFrom(
            query_->camera,
            (pose * query_->shutter.middleFromRow(share)).inverse() * placeFromRow(i),
            1.0 / then.range_m);
      };
      std::optional<Warp> warp = in_row(0.0);
      if (warp && insideBorder(image, warp->centre))
        warp = in_row(query_->camera.readoutShare(warp->centre.y()));
      if (!warp || !insideBorder(image, warp->centre)) continue;
      ++found.in_sight;
      Image patch(Appearance::kSide, Appearance::kSide, 8);
      std::ranges::copy(appearance.patch, patch.pixels.begin());
      const AnchorPatch anchor(patch, then.pixel - cornerOfPatch(then.pixel).cast<float>());
      if (anchor.align(image, *warp, 0.02F) > kLeastPatchCorrelation &&
          addObservation(i, warp->centre, observations))
        aligned.push_back({then, warp->centre});
    }
    found.fit = refinePose(observations, std::array{Pose{}}, pose, kFineInlierPx);
    for (std::size_t i = 0; i < aligned.size(); ++i) {
      if (found.fit.errors_px[i] <= kFineInlierPx) found.pairs.push_back(aligned[i]);
    }
    return found;
  }

 private:
  [[nodiscard]] Pose placeFromRow(std::size_t landmark) const {
    return place_->exposure.shutter.middleFromRow(landmarks_[landmark].readout_share);
  }

  bool addObservation(std::size_t landmark, const Eigen::Vector2f& pixel,
                      std::vector<PointObservation>& observations) const {
    const std::optional<Observation> seen = observationAt(query_->camera, pixel);
    if (seen)
      observations.push_back(
          {placeFromRow(landmark) *
               (place_->appearances[landmark].observation.range_m * landmarks_[landmark].bearing),
           *seen, Vector2d::Zero(),
           query_->shutter.middleFromRow(query_->camera.readoutShare(pixel.y()))});
    return seen.has_value();
  }

  const MapView* place_;
  const QueryView* query_;
  std::vector<Track> landmarks_;
};

}  // namespace

void rememberAppearances(const Keyframe::View& seen, const Pyramid& image,
                         std::vector<TrackId>& taken, MapView& view) {
  std::vector<TrackReport> tracks = seen.tracks;
  std::erase_if(tracks, [&](const TrackReport& track) {
    return std::ranges::binary_search(taken, track.id);
  });
  if (tracks.size() < kFewestAppearances) return;
  std::ranges::stable_sort(tracks, std::greater(), &TrackReport::age);
  tracks.resize(std::min(tracks.size(), kMostAppearances));
  view.appearances.reserve(tracks.size());
  for (const TrackReport& track : tracks) {
    view.appearances.push_back(appearanceOf(track, image));
    taken.push_back(track.id);
  }
  std::ranges::sort(taken);
}

std::optional<PlaceMatch> matchPlace(const MapView& place, const Camera& place_camera,
                                     const QueryView& query, std::size_t fewest) {
  const PlaceMatcher matcher(place, place_camera, query);
  const PoseFit rough = matcher.byDescriptors();
  if (rough.inliers < kFewestRoughInliers) return std::nullopt;
  // Patches are aligned twice. The RANSAC pose is accurate only near the descriptor matches, and
  // the pose refined by the first pass finds the remaining landmarks.
  PlaceMatcher::Found found =
      matcher.byPatches(matcher.byPatches(rough.frame_from_body).fit.frame_from_body);
  if (found.pairs.size() < fewest || static_cast<double>(found.pairs.size()) <
                                         kLeastFoundInSight * static_cast<double>(found.in_sight))
    return std::nullopt;
  return PlaceMatch{
      place.body_from_camera * found.fit.frame_from_body * query.body_from_camera.inverse(),
      std::move(found.pairs)};
}

}  // namespace boresight
