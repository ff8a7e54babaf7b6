#include "estimator/conditioning/thermal_feed.h"

namespace boresight {
namespace {

/// Noise and stripes alone span about this many deviations of the noise.
constexpr float kShutterContrast = 15.0F;
/// After this many, what looks like the shutter is a blank scene.
constexpr int kMostShutterImages = 60;
/// Fewer repeats are only a slow camera on a fast link.
constexpr int kFewestCorrectionImages = 7;

}  // namespace

bool ThermalFeed::take(const Image& raw, bool has_tracks, const Params::Thermal& params, Image& result) {
  const ThermalLevels levels = measureLevels(raw);
  const bool shutter = levels.contrast() < std::min(kShutterContrast, 0.5F * last_.contrast()) && passed_over_ < kMostShutterImages;
  if (has_tracks && (shutter || levels.fingerprint == last_.fingerprint)) {
    ++passed_over_;
    return false;
  }
  if (passed_over_ >= kFewestCorrectionImages) learner_ = {};  // It has changed the pattern.
  passed_over_ = 0;
  last_ = levels;
  if (params.remove_stripes) learner_.add(raw, levels.noise);
  repeat(raw, params, result);
  return true;
}

void ThermalFeed::repeat(const Image& raw, const Params::Thermal& params, Image& result) const {
  conditionThermal(raw, last_.noise > 0.0F ? last_ : measureLevels(raw), stripes(params).get(), params, result);
}

}  // namespace boresight
