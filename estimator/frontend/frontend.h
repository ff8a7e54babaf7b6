#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/image/frame.h"
#include "estimator/frontend/camera_tracker.h"
#include "estimator/resources.h"

namespace boresight {

/// Follows features in every camera of a rig, and from each camera into those that overlap it
/// (Minervini, Carrio and Guglieri, 2025): as patches, or from keypoint to keypoint.
class Frontend {
 public:
  /// Throws an Error if the rig's overlaps do not form a forest.
  explicit Frontend(const Rig& rig);

  /// Fills in `reports`, which has a blank entry for each camera.
  void process(const Frame& frame, std::span<const CameraPrediction> predictions,
               const Params& params, const Executor& executor, StageTimer& timer,
               std::span<CameraReport> reports);

  /// Replaces the list with each camera's tracks in its last image, except those that a gate holds
  /// back, sorted by id and then by camera.
  void listObservations(std::vector<Observation>& observations) const;

  /// Replaces the list with the features that have proved fixed in an image, sorted.
  void listFixedFeatures(std::vector<TrackId>& ids) const;

  void setLens(std::size_t camera, const Lens& lens) { trackers_[camera].setLens(lens); }
  void absorb(std::span<const TrackFeedback> feedback, std::span<CameraReport> reports);

  /// A camera's last image, conditioned and on the pyramid's scale.
  [[nodiscard]] const Image& lastImage(std::size_t camera) const {
    return trackers_[camera].state().last.level(0);
  }
  /// Replaces the last image of a camera; null lets go of it.
  void setLastImage(std::size_t camera, const Image* image, const Params& params);

 private:
  /// A camera and the link to its parent.
  struct Node {
    std::size_t camera = 0;
    std::optional<std::size_t> parent;
    Overlap overlap;
    /// The number of images that the parent has taken since the two were last matched.
    std::uint32_t unmatched_images = 0;
  };

  /// The box in which the camera takes its features from its parent in this frame; empty if it must
  /// detect everywhere itself.
  [[nodiscard]] std::optional<Box> fedBox(const Node& node,
                                          std::span<const CameraReport> reports) const;
  /// The features that the camera has in common with its parent.
  [[nodiscard]] std::size_t sharedWithParent(const Node& node) const;
  /// The detection plan for the camera `forest_[turn]`.
  [[nodiscard]] DetectionPlan plan(std::size_t turn, std::span<const CameraPrediction> predictions,
                                   const Params::Threshold& params) const;
  void matchFromParent(const Node& node, std::span<const CameraPrediction> predictions,
                       const TrackingContext& context);

  std::vector<CameraTracker> trackers_;
  std::vector<Node> forest_;  ///< Parents come before their children.
  TrackId next_id_ = 0;
  WorkingMemory<std::vector<std::optional<Track>>> matches_;
};

}  // namespace boresight
