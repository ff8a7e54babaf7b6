#include "estimator/smoother/window.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "core/base/working_memory.h"

namespace boresight {
namespace {

/// For a scene of which nothing is known yet: the size of a room.
constexpr double kUsualInverseDepth = 0.25;

}  // namespace

Prior Prior::first(const NavState& state, const StateError& state_sigmas, std::size_t cameras,
                   const CameraCorrection& correction_sigmas) {
  Eigen::VectorXd sigmas(kCorrectionSize * cameras + kStateSize);
  sigmas << correction_sigmas.replicate(static_cast<Eigen::Index>(cameras), 1), state_sigmas;
  return {std::vector<CameraCorrection>(cameras, CameraCorrection::Zero()),
          {},
          {state},
          sigmas.cwiseAbs2().cwiseInverse().asDiagonal(),
          Eigen::VectorXd::Zero(sigmas.size())};
}

std::vector<Observation> Window::addFrame(WindowFrame frame,
                                          std::span<const Observation> observations,
                                          std::vector<Observation> room) {
  corrections.resize(frame.body_from_camera.size(), CameraCorrection::Zero());
  LocalVector<std::uint8_t, kUsualFeatures> used(observations.size());
  LocalVector<std::uint8_t, 16> sees(frame.body_from_camera.size());
  for (const Observation& seen : observations) sees[seen.camera] = 1;
  for (Landmark& landmark : landmarks) {
    const auto range = std::ranges::equal_range(observations, landmark.id, {}, &Observation::id);
    if (landmark.sightings.empty() || sees[landmark.sightings.back().seen.camera] != 0 ||
        !range.empty())
      landmark.tracked = !range.empty();
    for (const Observation& seen : range) {
      landmark.sightings.push_back({frames.size(), seen});
      used[&seen - observations.data()] = 1;
    }
  }
  frames.push_back(std::move(frame));
  std::vector<Observation> others = emptied(room);
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (used[i] == 0) others.push_back(observations[i]);
  }
  return others;
}

void Window::reserveFrame() {
  for (Landmark& landmark : landmarks) {
    const std::size_t needed = landmark.sightings.size() + corrections.size();
    if (landmark.tracked && landmark.sightings.capacity() < needed)
      landmark.sightings.reserve(needed + needed / 2);
  }
}

double Window::typicalInverseDepth(std::optional<double> scene_inverse_depth) const {
  if (scene_inverse_depth) return *scene_inverse_depth;
  LocalVector<double, kUsualFeatures> known;
  for (const Landmark& landmark : landmarks) {
    if (landmark.ranged) known.push_back(landmark.point.z());
  }
  return known.empty() ? kUsualInverseDepth : quantileInPlace<double>(known, 0.5);
}

void Window::addLandmarks(std::span<const Observation> observations,
                          std::optional<double> scene_inverse_depth) {
  const double typical = typicalInverseDepth(scene_inverse_depth);
  const std::size_t newest = frames.size() - 1;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    const Observation& seen = observations[i];
    if (i == 0 || seen.id != observations[i - 1].id) {
      Landmark& landmark = landmarks.emplace_back();
      landmark.id = seen.id;
      landmark.tracked = true;
      landmark.sightings.reserve(frames.size() + 1);
      landmark.anchorAt(newest, bodyFromCamera(newest, seen.camera), seen.bearing,
                        seen.range ? seen.range->inverse_range : typical);
    }
    landmarks.back().sightings.push_back({newest, seen});
  }
}

WindowFrame Window::dropNewestFrame() {
  WindowFrame dropped = std::move(frames.back());
  frames.pop_back();
  for (Landmark& landmark : landmarks) {
    while (!landmark.sightings.empty() && landmark.sightings.back().frame == frames.size())
      landmark.sightings.pop_back();
  }
  return dropped;
}

Viewpoints::Viewpoints(const Window& window) : cameras_(window.corrections.size()) {
  LocalVector<Pose, 16> corrections;
  for (std::size_t camera = 0; camera < cameras_; ++camera)
    corrections.push_back(window.cameraCorrection(camera));
  views_.reserve(window.frames.size() * cameras_);
  for (const WindowFrame& frame : window.frames) {
    for (std::size_t camera = 0; camera < cameras_; ++camera)
      views_.emplace_back(frame.state.world_from_body *
                          (frame.body_from_camera[camera] * corrections[camera]));
  }
}

}  // namespace boresight
