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

  /// The loop that the keyframe closes, if any; good until the next call.
  const Loop* add(const Keyframe& keyframe);
  /// The full bundle adjustment, if it is chosen and a loop was closed. False if `stopped` ended
  /// it.
  bool finish(const std::function<bool()>& stopped = {});

  /// `live` is the estimator's path. Each pose takes the correction of the keyframes around it.
  [[nodiscard]] LoopResult result(std::span<const StampedPose> live) const;

 private:
  /// A view of an earlier node that one of the newest may be showing again.
  struct Candidate {
    std::size_t node;
    std::size_t view;
    std::size_t query;
    double score = 0.0;
  };
  struct Recognition {
    std::size_t node;  ///< The one that recognised the place.
    Candidate place;
    PlaceMatch match;
    Pose correction;  ///< On the left of the corrected poses.
    bool across_loss;
  };

  /// With the lens as the flight had refined it by then.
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
  LoopResult found_;  ///< But for its path.
};

}  // namespace boresight
