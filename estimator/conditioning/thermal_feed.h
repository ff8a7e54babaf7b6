#pragma once

#include "core/base/time.h"
#include "estimator/conditioning/stripes.h"
#include "estimator/conditioning/thermal_image.h"

namespace boresight {

inline constexpr Nanoseconds kLongestCorrection = 3 * kSecond / 2;

/// Whether a pause between a thermal camera's images is as long as a flat-field correction, and
/// much longer than the one before.
[[nodiscard]] constexpr bool isCorrection(Nanoseconds pause, Nanoseconds period) {
  return pause > 240 * kMillisecond && pause < kLongestCorrection && pause / 5 * 2 > period;
}

/// The images of one thermal camera, and what must be remembered from one to the next.
class ThermalFeed {
 public:
  /// What the tracks of the last image did.
  enum class Tracks : std::uint8_t { kNone, kStill, kMoving };

  /// Conditions the image into `result`. Returns false, and leaves that alone, for one that is
  /// part of a flat-field correction while there are tracks to keep: a repeat, or the shutter.
  bool take(const Image& raw, Nanoseconds time, Tracks tracks, const Params::Thermal& params,
            Image& result);
  /// For the last image that was taken.
  void repeat(const Image& raw, const Params::Thermal& params, Image& result) const;
  /// What is subtracted; may be null.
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
