#include "estimator/flat_field_scheduler.h"

namespace boresight {

FlatFieldDecision FlatFieldScheduler::update(Nanoseconds time, std::optional<double> speed_m_s,
                                             double rate_rad_s, const Params::FlatField& params) {
  constexpr double kAirborneMS = 0.5;
  if (!params.enabled) return FlatFieldDecision::kNone;
  const bool on_ground = !had_estimate_ && speed_m_s && *speed_m_s < kAirborneMS;
  had_estimate_ = had_estimate_ || speed_m_s;
  if (!last_) last_ = time;
  const bool periodic = params.period_s > 0.0 && toSeconds(time - *last_) >= params.period_s;
  if (!due_since_ && (requested_ || periodic)) due_since_ = time;

  FlatFieldDecision decision = FlatFieldDecision::kNone;
  if (on_ground) {
    decision = FlatFieldDecision::kBeforeTakeOff;
  } else if (!due_since_) {
    return FlatFieldDecision::kNone;
  } else if (speed_m_s && *speed_m_s < params.max_speed_m_s && rate_rad_s < params.max_rate_rad_s) {
    decision = FlatFieldDecision::kCalm;
  } else if (toSeconds(time - *due_since_) >= params.max_defer_s) {
    decision = FlatFieldDecision::kOverdue;
  } else {
    return FlatFieldDecision::kDeferred;
  }
  requested_ = false;
  due_since_.reset();
  last_ = time;
  return decision;
}

}  // namespace boresight
