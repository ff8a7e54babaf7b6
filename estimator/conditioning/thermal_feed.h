#pragma once

#include "estimator/conditioning/stripes.h"
#include "estimator/conditioning/thermal_image.h"

namespace boresight {

/// The images of one thermal camera, and what must be remembered from one to the next.
class ThermalFeed {
 public:
  /// Conditions the image into `result`. Returns false, and leaves that alone, for one that is
  /// part of a flat-field correction while there are tracks to keep: a repeat, or the shutter.
  bool take(const Image& raw, bool has_tracks, const Params::Thermal& params, Image& result);
  /// For the last image that was taken.
  void repeat(const Image& raw, const Params::Thermal& params, Image& result) const;
  /// What is subtracted; may be null.
  [[nodiscard]] std::shared_ptr<const Stripes> stripes(const Params::Thermal& params) const {
    return params.remove_stripes ? learner_.stripes() : nullptr;
  }

 private:
  ThermalLevels last_;
  int passed_over_ = 0;
  StripeLearner learner_;
};

}  // namespace boresight
