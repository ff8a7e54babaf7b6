#pragma once

#include "estimator/frontend/keypoint_matching.h"
#include "estimator/frontend/tracking_method.h"

namespace boresight {

/// Finds keypoints in every image, and matches each track to one near its prediction or along its
/// epipolar curve. Its subclasses say how keypoints are found and compared.
class KeypointMethod : public TrackingMethod {
 public:
  void follow(CameraTracks& state, const CameraPrediction& prediction, double typical_inverse_range,
              const TrackingContext& context) const final;
  void detect(CameraTracks& state, const DetectionRequest& request,
              const TrackingContext& context) const final;
  [[nodiscard]] bool isDueForMatch(const Track& track, std::uint32_t unmatched_images) const final;
  void match(const CameraPair& pair, std::span<const Track* const> wanted,
             const TrackingContext& context, std::span<std::optional<Track>> matches) const final;

  /// For each query, its partner or null; no two share one. The report counts the comparisons.
  [[nodiscard]] virtual std::vector<const Keypoint*> findPartners(const KeypointSearch& search,
                                                                  const Params& params,
                                                                  CameraReport& report) const = 0;
};

/// ORB keypoints, compared by Hamming distance.
class OrbMethod final : public KeypointMethod {
 public:
  [[nodiscard]] std::vector<Keypoint> findKeypoints(const Pyramid& image,
                                                    const Params& params) const override;
  [[nodiscard]] std::vector<const Keypoint*> findPartners(const KeypointSearch& search,
                                                          const Params& params,
                                                          CameraReport& report) const override;
};

/// Keypoints from the parameters' network, compared by attention or else by Sinkhorn's algorithm.
class LearnedMethod final : public KeypointMethod {
 public:
  [[nodiscard]] std::vector<Keypoint> findKeypoints(const Pyramid& image,
                                                    const Params& params) const override;
  [[nodiscard]] std::vector<const Keypoint*> findPartners(const KeypointSearch& search,
                                                          const Params& params,
                                                          CameraReport& report) const override;
};

}  // namespace boresight
