#pragma once

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Selective relinearisation (after Liu et al., 2018). A landmark that is out of sight gains no
/// observations, so its part of the system need not be relinearised until the keyframes move. Such
/// landmarks are taken out of the window, and their linearisation is added to its prior.
class FrozenLandmarks {
 public:
  [[nodiscard]] bool empty() const { return !prior_; }
  /// Whether one of them has come back into sight. `observations` are sorted by id.
  [[nodiscard]] bool anyAmong(std::span<const Observation> observations) const {
    return std::ranges::any_of(landmarks_, [&](const Landmark& landmark) {
      return std::ranges::binary_search(observations, landmark.id, {}, &Observation::id);
    });
  }
  void freeze(Window& window, CostModel model);
  /// Returns the landmarks to the window, and restores its original prior.
  void thaw(Window& window);
  /// Roughly how far, in radians, the keyframes' updates since `freeze` have shifted the landmarks'
  /// bearings.
  [[nodiscard]] double drift(const Window& window) const;

 private:
  std::vector<Landmark> landmarks_;
  std::shared_ptr<const Prior> prior_;
  double inverse_depth_ = 0.0;
};

}  // namespace boresight
