#include "estimator/smoother/frozen_landmarks.h"

#include <utility>

#include "core/base/statistics.h"

namespace boresight {

void FrozenLandmarks::freeze(Window& window, CostModel model) {
  model.calibrating = true;  // A prior covers the calibration.
  const auto first =
      window.landmarks.begin() + static_cast<std::ptrdiff_t>(window.persistentCount());
  const auto lost = std::stable_partition(first, window.landmarks.end(),
                                          [](const Landmark& l) { return l.tracked; });
  if (lost == window.landmarks.end()) return;

  // A window of the prior and these landmarks alone.
  Window part{window.corrections, {}, {window.landmarks.begin(), first}, window.prior};
  part.gyro_gains = window.gyro_gains;
  std::shared_ptr<Prior> prior = window.blankPrior();
  for (Landmark& persistent : part.landmarks) {
    persistent.observations.clear();
    prior->points.push_back(persistent.point);
  }
  for (const WindowFrame& frame : window.frames) {
    part.frames.push_back({frame.time, frame.state, frame.exposures, nullptr});
    part.frames.back().shake = frame.shake;
    part.frames.back().shake_sigma_rad = INFINITY;
  }
  std::move(lost, window.landmarks.end(), std::back_inserter(part.landmarks));
  window.landmarks.erase(lost, window.landmarks.end());

  const NormalEquations system(part, model, window.persistentCount());
  prior->hessian = system.hessian.selfadjointView<Eigen::Lower>();
  prior->gradient = system.gradient;
  landmarks_ = std::move(part.landmarks);
  landmarks_.erase(landmarks_.begin(),
                   landmarks_.begin() + static_cast<std::ptrdiff_t>(window.persistentCount()));
  prior_ = std::exchange(window.prior, std::move(prior));

  std::vector<double> inverse_depths;
  inverse_depths.reserve(landmarks_.size());
  for (const Landmark& landmark : landmarks_) inverse_depths.push_back(landmark.point.z());
  inverse_depth_ = median(inverse_depths);
}

void FrozenLandmarks::thaw(Window& window) {
  if (empty()) return;
  std::ranges::move(landmarks_, std::back_inserter(window.landmarks));
  landmarks_.clear();
  window.prior = std::exchange(prior_, nullptr);
}

double FrozenLandmarks::drift(const Window& window) const {
  const std::vector<NavState>& then = window.prior->states;
  const Pose first_now = window.frames.front().state.world_from_body.inverse();
  const Pose first_then = then.front().world_from_body.inverse();
  double largest = 0.0;
  for (std::size_t i = 1; i < then.size(); ++i) {
    const Pose moved = (first_then * then[i].world_from_body).inverse() * first_now *
                       window.frames[i].state.world_from_body;
    largest = std::max(
        largest, logRotation(moved.rotation).norm() + inverse_depth_ * moved.translation.norm());
  }
  return largest;
}

}  // namespace boresight
