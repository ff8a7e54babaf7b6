#pragma once

#include "estimator/frontend/tracking_method.h"

namespace boresight {

/// Starts tracks at FAST corners, and follows them by aligning patches down the image pyramid.
class PatchMethod final : public TrackingMethod {
 public:
  [[nodiscard]] std::vector<Keypoint> findKeypoints(const Pyramid& image,
                                                    const Params& params) const override;
  void follow(CameraTracks& state, const CameraPrediction& prediction, double typical_inverse_range,
              const TrackingContext& context) const override;
  void detect(CameraTracks& state, const DetectionRequest& request,
              const TrackingContext& context) const override;
  [[nodiscard]] bool isDueForMatch(const Track& track,
                                   std::uint32_t unmatched_images) const override;
  void match(const CameraPair& pair, std::span<const Track* const> wanted,
             const TrackingContext& context,
             std::span<std::optional<Track>> matches) const override;
};

}  // namespace boresight
