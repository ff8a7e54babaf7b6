#include "estimator/frontend/fixed_features.h"

#include "core/base/local_vector.h"
#include "core/base/statistics.h"
#include "estimator/measurement/measurements.h"

namespace boresight {
namespace {

/// A feature is fixed if it stays within kFixedRadiusPx while the scene moves by kSceneMovedPx.
constexpr float kFixedRadiusPx = 0.8F;
constexpr float kSceneMovedPx = 5.0F;
/// An airframe flexes, so a fixed feature may stray this far before it is released.
constexpr float kReleaseRadiusPx = 3.0F;
/// The scene's motion is this quantile of the features' flow, since most of the image may be fixed.
constexpr double kSceneShare = 0.85;
/// Less flow than this is the jitter of a static scene, and must not accumulate.
constexpr float kLeastFlowPx = 0.3F;
/// The scene must show this fraction of the gyroscope's rotation, which could otherwise be only its
/// bias.
constexpr float kLeastShownTurn = 0.6F;

}  // namespace

void gateFixedFeatures(std::span<Track> tracks, std::span<const Eigen::Vector2f> before,
                       const Quaterniond& now_from_before, std::span<TrackReport> outcomes) {
  const Matrix3d turn = now_from_before.toRotationMatrix();
  const auto turn_px = [&](const Track& track) -> Eigen::Vector2f {
    return (track.pixel_by_bearing * (turn * track.bearing)).cast<float>();
  };
  LocalVector<float, kUsualFeatures> flows;
  LocalVector<float, kUsualFeatures> shown_turns;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    if (outcomes[i].fate != TrackFate::kTracked || tracks[i].gates.fixed) continue;
    const Eigen::Vector2f flow = outcomes[i].position - before[i];
    const Eigen::Vector2f expected = turn_px(tracks[i]);
    flows.push_back(flow.norm());
    if (!expected.isZero()) shown_turns.push_back(flow.dot(expected) / expected.squaredNorm());
  }
  const auto scene_flow_px = quantileInPlace<float>(flows, kSceneShare);
  const bool scene_turns = scene_flow_px > kLeastFlowPx &&
                           quantileInPlace<float>(shown_turns, kSceneShare) > kLeastShownTurn;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    GateMemory& memory = tracks[i].gates;
    if (outcomes[i].fate == TrackFate::kTracked) {
      if (tracks[i].age == 1) memory.stuck_at = before[i];
      if ((outcomes[i].position - memory.stuck_at).norm() >
          (memory.fixed ? kReleaseRadiusPx : kFixedRadiusPx)) {
        memory.stuck_at = outcomes[i].position;
        memory.flow_while_stuck_px = 0.0F;
        memory.turn_while_stuck_px.setZero();
        memory.fixed = false;
      } else if (scene_turns) {
        memory.flow_while_stuck_px += scene_flow_px;
        memory.turn_while_stuck_px += turn_px(tracks[i]);
        memory.fixed = memory.fixed || std::min(memory.flow_while_stuck_px,
                                                memory.turn_while_stuck_px.norm()) > kSceneMovedPx;
      }
    }
    if (memory.fixed && outcomes[i].alive()) outcomes[i].hold = TrackHold::kFixed;
  }
}

}  // namespace boresight
