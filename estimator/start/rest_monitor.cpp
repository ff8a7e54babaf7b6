#include "estimator/start/rest_monitor.h"

namespace boresight {

void RestMonitor::update(Measurements& frame, std::span<const Observation> latest,
                         const NavState* state, const Params& params) {
  constexpr double kTakeOffMS = 0.15;
  const ImageMotion images =
      stillness_.update(frame.time, frame.observations, latest, params.rest.max_flow_px);
  steadiness_.update(frame.steps);
  seems_at_rest_ = images != ImageMotion::kMoving && steadiness_.isSteady(params);
  frame.steady = state != nullptr && steadiness_.isUnaccelerated(*state, params.rest);
  if (state == nullptr || state->velocity.norm() > kTakeOffMS) origin_.reset();
  frame.still = images == ImageMotion::kStill || (origin_ && seems_at_rest_ && frame.steady);
  if (params.rest.origin_prior && images != ImageMotion::kMoving) frame.aids.origin = origin_;
}

}  // namespace boresight
