#include "estimator/conditioning/thermal_feed.h"

namespace boresight {
namespace {

/// An image of only noise and stripes spans about this many standard deviations of the noise.
constexpr float kShutterContrast = 15.0F;
}  // namespace

bool ThermalFeed::take(const Image& raw, Nanoseconds time, Tracks tracks,
                       const Params::Thermal& params, Image& result) {
  const ThermalLevels levels = measureLevels(raw);
  const Nanoseconds pause = time - last_time_;
  // A featureless image that persists for longer than a correction is a blank scene, not the
  // shutter.
  const bool shutter = levels.contrast() < std::min(kShutterContrast, 0.5F * last_.contrast()) &&
                       pause < kLongestCorrection;
  if (tracks != Tracks::kNone && (shutter || levels.fingerprint == last_.fingerprint)) return false;
  if (isFlatFieldPause(pause, last_period_)) learner_ = {};  // A correction changes the pattern.
  last_ = levels;
  last_time_ = time;
  last_period_ = pause;
  // A scene that stands still cannot be told from the pattern.
  if (params.remove_stripes && tracks != Tracks::kStill) learner_.add(raw, levels.noise);
  repeat(raw, params, result);
  return true;
}

void ThermalFeed::repeat(const Image& raw, const Params::Thermal& params, Image& result) const {
  conditionThermal(raw, last_.noise > 0.0F ? last_ : measureLevels(raw), stripes(params).get(),
                   params, result);
}

}  // namespace boresight
