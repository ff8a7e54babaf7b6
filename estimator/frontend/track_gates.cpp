#include "estimator/frontend/track_gates.h"

#include <bit>
#include <utility>

#include "core/base/random.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// A feature is stuck if it stays within kStuckRadiusPx while its surroundings move by
/// kStuckFlowPx.
constexpr float kStuckRadiusPx = 0.6F;
constexpr float kStuckFlowPx = 6.0F;
constexpr std::size_t kFlowNeighbours = 5;

constexpr std::size_t kFewestEpipolarTracks = 12;
constexpr int kEpipolarTrials = 24;
/// A track is dropped once it has failed in more than this many of the last eight images.
constexpr int kMostEpipolarFailures = 4;

/// The median motion of the features nearest to one.
float flowAround(std::size_t own, std::span<const Eigen::Vector2f> before,
                 std::span<const TrackReport> outcomes) {
  std::vector<std::pair<float, float>> others;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (i != own && outcomes[i].alive())
      others.emplace_back((before[i] - before[own]).squaredNorm(),
                          (outcomes[i].position - before[i]).norm());
  }
  if (others.size() < kFlowNeighbours) return 0.0F;
  std::ranges::nth_element(others, others.begin() + kFlowNeighbours - 1);
  std::array<float, kFlowNeighbours> flows{};
  for (std::size_t i = 0; i < kFlowNeighbours; ++i) flows[i] = others[i].second;
  std::ranges::sort(flows);
  return flows[kFlowNeighbours / 2];
}

/// A track with its bearing rotated to the middle row's time, which undoes the rolling shutter.
struct SteadyTrack {
  Track* track;
  Vector3d bearing;

  [[nodiscard]] const Vector3d& reference() const { return track->gates.reference_bearing.value(); }
};

/// The distance from the epipolar plane of the reference bearing and the direction of travel, in
/// pixels.
double epipolarDistance(const SteadyTrack& steady, const Vector3d& travel) {
  const Vector3d normal = travel.cross(steady.reference());
  const double pixels_per_radian = steady.track->pixel_by_bearing.norm() / std::numbers::sqrt2;
  return pixels_per_radian * std::abs(normal.dot(steady.bearing)) / std::max(normal.norm(), 1e-6);
}

Vector3d likeliestTravel(std::span<const SteadyTrack> tracks, double tolerance_px) {
  const auto plane = [](const SteadyTrack& steady) {
    return steady.reference().cross(steady.bearing);
  };
  Random random(tracks.front().track->id + tracks.front().track->age);
  Vector3d best = Vector3d::UnitZ();
  double least_cost = std::numeric_limits<double>::max();
  for (int trial = 0; trial < kEpipolarTrials; ++trial) {
    const Vector3d first = plane(tracks[random.bits() % tracks.size()]);
    const Vector3d travel = first.cross(plane(tracks[random.bits() % tracks.size()])).normalized();
    if (travel.isZero()) continue;
    double cost = 0.0;
    for (const SteadyTrack& track : tracks)
      cost += square(std::min(epipolarDistance(track, travel), tolerance_px));
    if (cost < least_cost) std::tie(least_cost, best) = std::pair(cost, travel);
  }
  return best;
}

}  // namespace

float sobelGradient(const Image& level, const Eigen::Vector2i& pixel) {
  constexpr std::array<float, 5> kSmooth{1, 4, 6, 4, 1};
  constexpr std::array<float, 5> kSlope{-1, -2, 0, 2, 1};
  Eigen::Vector2f gradient = Eigen::Vector2f::Zero();
  for (int row = 0; row < 5; ++row) {
    for (int column = 0; column < 5; ++column) {
      const auto value = static_cast<float>(level.row(pixel.y() + row - 2)[pixel.x() + column - 2]
                                            << Pyramid::shiftOf(level));
      gradient +=
          value * Eigen::Vector2f(kSmooth[row] * kSlope[column], kSlope[row] * kSmooth[column]);
    }
  }
  return gradient.norm() / (128.0F * Pyramid::kCountsPerGreyLevel);
}

void gateFixedPattern(std::span<Track> tracks, std::span<const Eigen::Vector2f> before,
                      std::span<TrackReport> outcomes) {
  std::vector<std::size_t> stuck;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    if (!outcomes[i].alive()) continue;
    GateMemory& memory = tracks[i].gates;
    if (memory.flow_while_stuck_px == 0.0F) memory.stuck_at = before[i];
    if ((outcomes[i].position - memory.stuck_at).norm() > kStuckRadiusPx) {
      memory.flow_while_stuck_px = 0.0F;
      continue;
    }
    // Where all its neighbours are stuck too, the IMU still says that it should have moved.
    const float flow_px =
        std::max(flowAround(i, before, outcomes), (outcomes[i].predicted - before[i]).norm());
    // Less flow than this is the jitter of a static scene, and must not accumulate.
    if (flow_px > kStuckRadiusPx) memory.flow_while_stuck_px += flow_px;
    if (memory.flow_while_stuck_px > kStuckFlowPx) stuck.push_back(i);
  }
  for (const std::size_t i : stuck) outcomes[i].fate = TrackFate::kFixedPattern;
}

void gateDescriptors(std::span<Track> tracks, const Pyramid& pyramid, bool renew,
                     const Params::Gates& params, std::span<TrackReport> outcomes) {
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    if (!outcomes[i].alive()) continue;
    GateMemory& memory = tracks[i].gates;
    const Eigen::Vector2f centre = tracks[i].warp.centre;
    if (memory.descriptor &&
        std::cmp_greater(
            (describe(pyramid, {centre, memory.since_descriptor}) ^ *memory.descriptor).count(),
            params.descriptor_bits)) {
      outcomes[i].fate = TrackFate::kDescriptor;
    } else if (renew || !memory.descriptor) {
      memory.descriptor = describe(pyramid, {centre});
      memory.since_descriptor.setIdentity();
    }
  }
}

void gateEpipolar(std::span<Track> tracks, const Quaterniond& now_from_before, bool renew,
                  const Params::Gates& params, std::span<TrackReport> outcomes,
                  const Shutter& shutter) {
  const auto steady_bearing = [&](const Track& track) {
    return shutter.middleFromRow(track.readout_share).rotation * track.bearing;
  };
  std::vector<SteadyTrack> judged;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    std::optional<Vector3d>& reference = tracks[i].gates.reference_bearing;
    if (!reference || !outcomes[i].alive()) continue;
    reference = now_from_before * *reference;
    judged.push_back({&tracks[i], steady_bearing(tracks[i])});
  }
  if (judged.size() >= kFewestEpipolarTracks) {
    const Vector3d travel = likeliestTravel(judged, params.epipolar_px);
    const auto fails = [&](const SteadyTrack& track) {
      return epipolarDistance(track, travel) > params.epipolar_px;
    };
    // If most tracks disagree, the rotation is at fault: judge none, and take a new reference.
    if (2 * std::ranges::count_if(judged, fails) > std::ssize(judged)) {
      judged.clear();
      renew = true;
    }
    for (const SteadyTrack& track : judged) {
      const auto i = static_cast<std::size_t>(track.track - tracks.data());
      std::uint8_t& history = tracks[i].gates.epipolar_failures;
      history = static_cast<std::uint8_t>(history << 1U | (fails(track) ? 1U : 0U));
      if (fails(track)) outcomes[i].hold = TrackHold::kEpipolar;
      if (std::popcount(history) > kMostEpipolarFailures) outcomes[i].fate = TrackFate::kEpipolar;
    }
  }
  for (std::size_t i = 0; i < tracks.size() && renew; ++i)
    tracks[i].gates.reference_bearing = steady_bearing(tracks[i]);
}

}  // namespace boresight
