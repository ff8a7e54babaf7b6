#include "estimator/smoother/window.h"

#include <algorithm>
#include <array>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// For a scene of which nothing is known yet: the size of a room.
constexpr double kUsualInverseDepth = 0.25;

}  // namespace

StateError inertialResidual(const WindowFrame& before, const WindowFrame& after,
                            const GyroGains& gains, InertialJacobian* jacobian) {
  const StateError from_gains = after.inertial->byGyroGains().lazyProduct(gains);
  const std::array bodies{before.bodyState(), after.bodyState()};
  if (jacobian == nullptr) return after.inertial->residual(bodies[0], bodies[1]) + from_gains;
  PairJacobian<kStateSize> by_states;
  StateError residual = after.inertial->residual(bodies[0], bodies[1], &by_states) + from_gains;
  for (Eigen::Index i = 0; i < 2; ++i) {
    const NavState& body = bodies.at(i);
    const auto by_state = by_states.middleCols<kStateSize>(kStateSize * i);
    // A state's rotation error also rotates its position and velocity, whereas a shake changes only
    // the attitude.
    const Eigen::Matrix<double, kStateSize, 3> by_attitude =
        by_state.middleCols<3>(kTurn) +
        by_state.middleCols<3>(kShift).lazyProduct(skew(body.world_from_body.translation)) +
        by_state.middleCols<3>(kVelocity).lazyProduct(skew(body.velocity));
    const Matrix3d by_shake = -body.world_from_body.rotation.toRotationMatrix() *
                              rightJacobian(-(i == 0 ? before : after).shake);
    jacobian->middleCols<kFrameSize>(kFrameSize * i) << by_state, by_attitude.lazyProduct(by_shake);
  }
  return residual;
}

double inertialMisfit(const Window& window) {
  double sum = 0.0;
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    sum +=
        inertialResidual(window.frames[i - 1], window.frames[i], window.gyro_gains).squaredNorm();
  }
  return sum / static_cast<double>(window.frames.size() - 1);
}

Prior Prior::first(const NavState& state, const StateError& sigmas,
                   const std::vector<CameraCorrection>& corrections) {
  Eigen::VectorXd weights = Eigen::VectorXd::Zero(calibrationSize(corrections.size()) + kFrameSize);
  weights.tail<kFrameSize>().head<kStateSize>() = sigmas.cwiseAbs2().cwiseInverse();
  return {corrections, {}, {state}, weights.asDiagonal(), Eigen::VectorXd::Zero(weights.size())};
}

std::shared_ptr<Prior> Window::blankPrior() const {
  auto blank = std::make_shared<Prior>();
  blank->corrections = corrections;
  blank->gyro_gains = gyro_gains;
  blank->first_shake = frames.front().shake;
  std::ranges::transform(frames, std::back_inserter(blank->states), &WindowFrame::state);
  return blank;
}

void Window::addFrame(WindowFrame frame, std::span<const Observation> observations,
                      std::vector<Observation>& others) {
  corrections.resize(frame.exposures.size(), CameraCorrection::Zero());
  LocalVector<std::uint8_t, kUsualFeatures> used(observations.size());
  LocalVector<std::uint8_t, 16> sees(frame.exposures.size());
  for (const Observation& seen : observations) sees[seen.camera] = 1;
  for (Landmark& landmark : landmarks) {
    const auto range = std::ranges::equal_range(observations, landmark.id, {}, &Observation::id);
    if (landmark.observations.empty() || sees[landmark.observations.back().seen.camera] != 0 ||
        !range.empty())
      landmark.tracked = !range.empty();
    for (const Observation& seen : range) {
      landmark.observations.push_back({frames.size(), seen});
      used[&seen - observations.data()] = 1;
    }
  }
  frames.push_back(std::move(frame));
  others.clear();
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (used[i] == 0) others.push_back(observations[i]);
  }
}

void Window::reserveFrame() {
  for (Landmark& landmark : landmarks) {
    const std::size_t needed = landmark.observations.size() + corrections.size();
    if (landmark.tracked && landmark.observations.capacity() < needed)
      landmark.observations.reserve(needed + needed / 2);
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
      landmark.observations.reserve(frames.size() + 1);
      landmark.anchorAt(newest, bodyFromCamera(newest, seen.camera), seen.bearing,
                        seen.range ? seen.range->inverse_range : typical);
    }
    landmarks.back().observations.push_back({newest, seen});
  }
}

WindowFrame Window::dropNewestFrame() {
  WindowFrame dropped = std::move(frames.back());
  frames.pop_back();
  for (Landmark& landmark : landmarks) {
    while (!landmark.observations.empty() && landmark.observations.back().frame == frames.size())
      landmark.observations.pop_back();
  }
  return dropped;
}

void Window::withdraw(std::span<const TrackId> ids) {
  if (ids.empty()) return;
  for (Landmark& landmark : landmarks) {
    if (!std::ranges::binary_search(ids, landmark.id)) continue;
    landmark.observations.clear();
    landmark.ranged = landmark.tracked = false;
  }
}

void Window::placeExposures(const ImuBuffer& imu) {
  for (std::size_t i = 0; i < frames.size(); ++i) {
    WindowFrame& frame = frames[i];
    const bool rests = frame.at_rest || (i + 1 < frames.size() && frames[i + 1].at_rest);
    for (std::size_t camera = 0; camera < corrections.size(); ++camera) {
      Exposure moved = frame.exposures[camera];
      moved.retime(corrections[camera]);
      const Nanoseconds reach = shutterReach(moved.shutter.readout_s);
      if (!imu.reachesBackTo(std::min(frame.time, moved.time - reach))) continue;
      moved.place(imu, frame.time, frame.bodyState());
      // At rest the measured rate is only noise, which would make the time offset seem observable.
      if (rests) moved.shutter = {moved.shutter.readout_s};
      frame.exposures[camera] = moved;
    }
  }
}

StackedCalibration::StackedCalibration(const Window& window)
    : LocalMatrix(calibrationSize(window.corrections.size())) {
  for (std::size_t i = 0; i < window.corrections.size(); ++i)
    segment<kCorrectionSize>(correctionIndex(i)) = window.corrections[i];
  tail<kGyroGainsSize>() = window.gyro_gains;
}

Viewpoints::Viewpoints(const Window& window) : cameras_(window.corrections.size()) {
  LocalVector<Pose, 16> corrections;
  for (std::size_t camera = 0; camera < cameras_; ++camera)
    corrections.push_back(mountCorrection(window.corrections[camera]));
  views_.reserve(window.frames.size() * cameras_);
  for (const WindowFrame& frame : window.frames) {
    for (std::size_t camera = 0; camera < cameras_; ++camera)
      views_.emplace_back(frame.state.world_from_body, frame.exposures[camera],
                          window.corrections[camera], corrections[camera]);
  }
}

}  // namespace boresight
