#include "workbench/map/place_match.h"

#include <algorithm>

#include "estimator/frontend/keypoint_matching.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track.h"
#include "estimator/multiview/pose_fit.h"

namespace boresight {
namespace {

constexpr std::size_t kMostAppearances = 120;
/// With fewer of its own, a view is no place.
constexpr std::size_t kFewestAppearances = 15;
/// Between ORB's finest levels, so that a place is known from somewhat further off too.
constexpr float kAppearanceScale = 1.3F;
constexpr std::size_t kFewestRoughInliers = 7;
/// There is no prediction here to narrow the choice.
constexpr Params::Orb kStrictMatching{.max_bits = 64, .ratio = 0.9};
constexpr double kRoughInlierPx = 4.0;
constexpr double kFineInlierPx = 2.0;
constexpr float kLeastPatchCorrelation = 0.8F;
constexpr double kLeastFoundInSight = 0.35;

/// Of the patch's first pixel, in the image.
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

/// Poses here are of the query's camera in the place's.
class PlaceMatcher {
 public:
  PlaceMatcher(const MapView& place, const Camera& camera, const QueryView& query)
      : place_(&place), query_(&query), landmarks_(place.appearances.size()) {
    for (std::size_t i = 0; i < landmarks_.size(); ++i) {
      landmarks_[i].warp.centre = place.appearances[i].sighting.pixel;
      landmarks_[i].aim(camera);
    }
  }

  [[nodiscard]] PoseFit byDescriptors() const {
    std::vector<Keypoint> known;
    known.reserve(landmarks_.size());
    for (const Appearance& appearance : place_->appearances)
      known.push_back({appearance.sighting.pixel, kAppearanceScale, appearance.bits});
    std::vector<KeypointQuery> queries;
    queries.reserve(known.size());
    for (const Keypoint& keypoint : known)
      queries.push_back({&keypoint, everyKeypoint(query_->keypoints)});
    const std::vector<const Keypoint*> partners =
        matchBits(queries, query_->keypoints, kStrictMatching);
    std::vector<PointSighting> sightings;
    for (std::size_t i = 0; i < partners.size(); ++i) {
      if (partners[i] != nullptr) addSighting(i, partners[i]->pixel, sightings);
    }
    return findPose(sightings, std::array{Pose{}}, {}, kRoughInlierPx);
  }

  struct Found {
    PoseFit fit;
    std::vector<PlaceMatch::Pair> pairs;  ///< The inliers.
    std::size_t in_sight = 0;
  };

  [[nodiscard]] Found byPatches(const Pose& pose) const {
    const Image& image = query_->image.level(0);
    Found found;
    std::vector<PointSighting> sightings;
    std::vector<PlaceMatch::Pair> aligned;
    for (std::size_t i = 0; i < landmarks_.size(); ++i) {
      const Appearance& appearance = place_->appearances[i];
      const MapSighting& then = appearance.sighting;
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
          addSighting(i, warp->centre, sightings))
        aligned.push_back({then, warp->centre});
    }
    found.fit = refinePose(sightings, std::array{Pose{}}, pose, kFineInlierPx);
    for (std::size_t i = 0; i < aligned.size(); ++i) {
      if (found.fit.errors_px[i] <= kFineInlierPx) found.pairs.push_back(aligned[i]);
    }
    return found;
  }

 private:
  [[nodiscard]] Pose placeFromRow(std::size_t landmark) const {
    return place_->exposure.shutter.middleFromRow(landmarks_[landmark].readout_share);
  }

  bool addSighting(std::size_t landmark, const Eigen::Vector2f& pixel,
                   std::vector<PointSighting>& sightings) const {
    const std::optional<Observation> seen = observationAt(query_->camera, pixel);
    if (seen)
      sightings.push_back(
          {placeFromRow(landmark) *
               (place_->appearances[landmark].sighting.range_m * landmarks_[landmark].bearing),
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
  // The first pose holds only where the descriptors were; the second reaches the rest.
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
