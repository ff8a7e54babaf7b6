#pragma once

#include <functional>
#include <span>

#include "workbench/map/loops.h"
#include "workbench/map/place_match.h"

namespace boresight {

/// Loop closure and relocalisation for any front end and any camera (after Zhu et al., 2023). It
/// takes the estimator's keyframes in order, and gives nothing back to it.
class LoopCloser {
 public:
  LoopCloser(Rig rig, Params params);

  /// Returns the loop that the keyframe closes, or null. The pointer is valid until the next call.
  const Loop* add(const Keyframe& keyframe);
  /// Runs the global bundle adjustment, if it is enabled and a loop was closed. Returns false if
  /// `stopped` interrupted it.
  bool finish(const std::function<bool()>& stopped = {});

  /// `live` is the estimator's path. Each pose takes the correction of the keyframes around it.
  [[nodiscard]] LoopResult result(std::span<const StampedPose> live) const;

 private:
  /// A loop candidate: a view of an earlier node, paired with view `query` of the newest node.
  struct Candidate {
    std::size_t node;
    std::size_t view;
    std::size_t query;
    double score = 0.0;
  };
  struct Recognition {
    std::size_t node;  ///< The node that recognised the place.
    Candidate place;
    PlaceMatch match;
    Pose correction;  ///< Multiplies the corrected poses from the left.
    bool across_loss;
  };

  /// The view's camera, with the lens as online calibration had refined it at that time.
  [[nodiscard]] Camera cameraOf(const MapView& view) const;
  void appendNode(const Keyframe& keyframe, std::span<const Pyramid> images);
  [[nodiscard]] std::vector<Candidate> candidates(std::span<const DriftBound> drift);
  [[nodiscard]] std::optional<Recognition> recognise(std::vector<Candidate> places,
                                                     std::span<const Pyramid> images,
                                                     std::span<const DriftBound> drift);
  /// Whether two corrections put the newest node in about the same pose.
  [[nodiscard]] bool agree(const Pose& a, const Pose& b, const DriftBound& allowed = {}) const;
  const Loop& close();

  Rig rig_;
  Params params_;
  double baseline_m_;
  std::vector<double> half_angles_rad_;
  KeyframeMap map_;
  Vocabulary vocabulary_;
  std::vector<Recognition> streak_;
  Nanoseconds resting_until_ = -kMaxTime;
  LoopResult found_;  ///< The result so far, without the corrected path.
};

}  // namespace boresight
