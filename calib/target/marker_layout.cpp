#include "calib/target/marker_layout.h"

#include <algorithm>

#include "calib/target/placement.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// The marker's x and y axis in the image, each one side long.
Matrix2d axesOf(const MarkerDecoding& decoding) {
  const std::array<Vector2d, 4>& c = decoding.quad.corners;
  Matrix2d axes;
  axes << c[1] + c[2] - c[0] - c[3], c[2] + c[3] - c[0] - c[1];
  return 0.5 * axes;
}

std::optional<MarkerPair> pairOf(const MarkerDecoding& first, const MarkerDecoding& second) {
  const Matrix2d own = axesOf(first);
  const Matrix2d relative = own.inverse() * axesOf(second);
  const auto turns = static_cast<int>(
      std::lround(std::atan2(relative(1, 0) - relative(0, 1), relative.trace()) / (0.5 * kPi)));
  const Matrix2d aligned = relative * Eigen::Rotation2Dd(-0.5 * kPi * turns).toRotationMatrix();
  // The mean of the two markers' axes takes out the perspective, to first order.
  const Vector2d offset = (0.5 * own * (Matrix2d::Identity() + aligned)).inverse() *
                          (second.quad.centre() - first.quad.centre());
  const double pitch = offset.cwiseAbs().maxCoeff();
  const Vector2d step = (offset / pitch).array().round();
  if (first.id == second.id || first.quad.polarity != second.quad.polarity ||
      !((aligned - Matrix2d::Identity()).norm() < 0.5 && pitch > 0.9 && pitch < 4.2 &&
        (offset / pitch - step).norm() < 0.2))
    return std::nullopt;
  return MarkerPair{first.id, second.id, step.cast<int>(), (turns + 4) % 4, pitch};
}

void moveToOrigin(MarkerLayout& layout) {
  Eigen::AlignedBox2i box;
  for (const auto& [id, place] : layout.places) box.extend(place.cell);
  for (auto& [id, place] : layout.places) place.cell -= box.min();
  layout.size = box.sizes() + Vector2i::Ones();
}

/// Grows a layout from one marker, always by the pair that was seen most often.
MarkerLayout growLayout(const std::vector<MarkerPair>& by_votes, int root) {
  MarkerLayout layout;
  layout.places[root] = {Vector2i::Zero()};
  for (auto pair = by_votes.begin(); pair != by_votes.end();) {
    const auto from = layout.places.find(pair->first);
    if (from != layout.places.end() && !layout.places.contains(pair->second)) {
      const MarkerPlace place{Placement{from->second.turns, from->second.cell}(pair->step),
                              (from->second.turns + pair->turns) % 4};
      if (std::ranges::none_of(
              layout.places, [&](const auto& other) { return other.second.cell == place.cell; })) {
        layout.places[pair->second] = place;
        pair = by_votes.begin();
        continue;
      }
    }
    ++pair;
  }
  return layout;
}

}  // namespace

std::vector<MarkerPair> pairMarkers(std::vector<MarkerDecoding> decodings) {
  const bool mirrored =
      2 * std::ranges::count(decodings, true, &MarkerDecoding::mirrored) > std::ssize(decodings);
  std::erase_if(decodings,
                [&](const MarkerDecoding& decoding) { return decoding.mirrored != mirrored; });
  std::vector<MarkerPair> pairs;
  for (const MarkerDecoding& first : decodings) {
    for (const MarkerDecoding& second : decodings) {
      if (const std::optional<MarkerPair> pair = pairOf(first, second)) pairs.push_back(*pair);
    }
  }
  std::map<int, double> nearest;
  for (const MarkerPair& pair : pairs) {
    double& pitch = nearest.try_emplace(pair.first, pair.pitch).first->second;
    pitch = std::min(pitch, pair.pitch);
  }
  std::vector<double> pitches;
  pitches.reserve(nearest.size());
  for (const auto& [id, pitch] : nearest) pitches.push_back(pitch);
  const double usual = quantile(pitches, 0.3);
  std::erase_if(pairs, [&](const MarkerPair& pair) { return pair.pitch > 1.4 * usual; });
  return pairs;
}

void MarkerLayout::turn() {
  for (auto& [id, place] : places) place = {Placement{1}(place.cell), (place.turns + 1) % 4};
  moveToOrigin(*this);
}

MarkerLayout layOut(std::span<const MarkerPair> pairs) {
  if (pairs.empty()) return {};
  const auto key = [](const MarkerPair& pair) {
    return std::array{pair.first, pair.second, pair.step.x(), pair.step.y(), pair.turns};
  };
  std::vector<double> pitches;
  std::ranges::transform(pairs, std::back_inserter(pitches), &MarkerPair::pitch);
  const double pitch = median(pitches);
  std::map<std::array<int, 5>, int> votes;
  std::vector<MarkerPair> by_votes;
  for (const MarkerPair& pair : pairs) {
    if (pair.pitch < 1.4 * pitch && votes[key(pair)]++ == 0) by_votes.push_back(pair);
  }
  std::ranges::stable_sort(by_votes, std::greater(),
                           [&](const MarkerPair& pair) { return votes[key(pair)]; });
  MarkerLayout best;
  for (const MarkerPair& pair : by_votes) {
    if (best.places.contains(pair.first)) continue;
    if (MarkerLayout layout = growLayout(by_votes, pair.first);
        layout.places.size() > best.places.size())
      best = std::move(layout);
  }
  best.pitch = pitch;
  best.chequered = 10 * std::ranges::count_if(by_votes,
                                              [](const MarkerPair& pair) {
                                                return pair.step.x() == 0 || pair.step.y() == 0;
                                              }) <
                   std::ssize(by_votes);
  std::array<int, 4> counts{};
  for (const auto& [id, place] : best.places) ++counts.at(place.turns);
  moveToOrigin(best);
  for (auto usual = std::ranges::max_element(counts) - counts.begin(); usual % 4 != 0; ++usual)
    best.turn();
  return best;
}

}  // namespace boresight
