#pragma once

#include "core/base/time.h"
#include "estimator/conditioning/stripes.h"
#include "estimator/conditioning/thermal_image.h"

namespace boresight {

inline constexpr Nanoseconds kLongestCorrection = 3 * kSecond / 2;

/// Whether a pause between a thermal camera's images looks like a flat-field correction: it is
/// about as long as one, and much longer than `period`, the interval before it.
[[nodiscard]] constexpr bool isFlatFieldPause(Nanoseconds pause, Nanoseconds period) {
  return pause > 240 * kMillisecond && pause < kLongestCorrection && pause / 5 * 2 > period;
}

/// The images of one thermal camera, and what must be remembered from one to the next.
class ThermalFeed {
 public:
  /// What the tracks of the last image did.
  enum class Tracks : std::uint8_t { kNone, kStill, kMoving };

  /// Conditions the image into `result`. While there are tracks to keep, an image taken during a
  /// flat-field correction (a repeat, or the closed shutter) is skipped: the function returns false
  /// and leaves `result` unchanged.
  bool take(const Image& raw, Nanoseconds time, Tracks tracks, const Params::Thermal& params,
            Image& result);
  /// Conditions `raw` again with the levels of the last image that `take` accepted.
  void repeat(const Image& raw, const Params::Thermal& params, Image& result) const;
  /// The stripe pattern that is subtracted; may be null.
  [[nodiscard]] std::shared_ptr<const Stripes> stripes(const Params::Thermal& params) const {
    return params.remove_stripes ? learner_.stripes() : nullptr;
  }

 private:
  ThermalLevels last_;
  Nanoseconds last_time_ = -kMaxTime;
  Nanoseconds last_period_ = 0;
  StripeLearner learner_;
};

}  // namespace boresight
