#include "estimator/smoother/marginalise.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include <Eigen/Cholesky>

namespace boresight {
namespace {

using Eigen::Index;

/// A standard deviation so wide that it disables the inverse-depth prior. That prior is only a
/// guess, and must not accumulate in the marginalisation prior.
constexpr double kNoInverseDepthPrior = 30.0;

/// Applies a change of unknowns x = T y, given as the operation M -> M T on columns.
template <typename ColumnOperation>
void substitute(Eigen::MatrixXd& hessian, Eigen::VectorXd& gradient,
                const ColumnOperation& times_t) {
  auto rows = hessian.transpose();
  auto slope = gradient.transpose();
  times_t(hessian);
  times_t(rows);
  times_t(slope);
}

/// Takes the observations of the frames before `frame` out of `landmark`, and returns a copy with
/// only them.
Landmark splitBefore(Landmark& landmark, std::size_t frame) {
  const auto first_kept =
      std::ranges::lower_bound(landmark.observations, frame, {}, &LandmarkObservation::frame);
  std::vector<LandmarkObservation> taken(landmark.observations.begin(), first_kept);
  landmark.observations.erase(landmark.observations.begin(), first_kept);
  std::vector<LandmarkObservation> kept = std::exchange(landmark.observations, {});
  Landmark part = landmark;
  part.observations = std::move(taken);
  landmark.observations = std::move(kept);
  return part;
}

bool seenInNewest(const Window& window, const Landmark& landmark) {
  return !landmark.observations.empty() &&
         landmark.observations.back().frame + 1 == window.frames.size();
}

/// Moves the landmarks that become persistent directly behind those that already are, and returns
/// the total. It prefers those seen most often, which are the likeliest to stay tracked.
std::size_t promote(Window& window, std::size_t most_persistent) {
  const auto first =
      window.landmarks.begin() + static_cast<std::ptrdiff_t>(window.persistentCount());
  const auto staying = static_cast<std::size_t>(std::count_if(
      window.landmarks.begin(), first, [&](const Landmark& l) { return seenInNewest(window, l); }));
  const auto last = std::stable_partition(first, window.landmarks.end(), [&](const Landmark& l) {
    return l.host == 0 && l.ranged && seenInNewest(window, l);
  });
  std::stable_sort(first, last, [](const Landmark& a, const Landmark& b) {
    return a.observations.size() > b.observations.size();
  });
  return window.persistentCount() + std::min(static_cast<std::size_t>(last - first),
                                             most_persistent - std::min(staying, most_persistent));
}

/// Sets `prior` to the Schur complement that eliminates the `leaving` unknowns. False if the system
/// does not determine them.
bool reduce(const NormalEquations& system, const std::vector<Index>& leaving, Prior& prior) {
  std::vector<Index> staying;
  staying.reserve(system.gradient.size());
  for (Index i = 0; i < system.gradient.size(); ++i) {
    if (!std::ranges::binary_search(leaving, i)) staying.push_back(i);
  }
  const Eigen::LLT<Eigen::MatrixXd> factors(system.hessian(leaving, leaving));
  if (factors.info() != Eigen::Success) return false;
  const Eigen::MatrixXd coupling =
      factors.matrixL().solve(Eigen::MatrixXd(system.hessian(leaving, staying)));
  const Eigen::VectorXd slope = factors.matrixL().solve(Eigen::VectorXd(system.gradient(leaving)));
  prior.hessian = system.hessian(staying, staying);
  prior.hessian.selfadjointView<Eigen::Lower>().rankUpdate(coupling.transpose(), -1.0);
  prior.hessian.triangularView<Eigen::StrictlyUpper>() = prior.hessian.transpose();
  prior.gradient = system.gradient(staying) - coupling.transpose() * slope;
  return prior.hessian.allFinite() && prior.gradient.allFinite();
}

void reanchorInSystem(const Window& window, Landmark& landmark, Index column,
                      NormalEquations& system) {
  const AnchorChange change =
      anchorInNewest(window, landmark, landmark.observations.back().seen.camera);
  substitute(system.hessian, system.gradient, [&](auto& matrix) {
    const auto through_host =
        (matrix.template middleCols<3>(column).lazyProduct(change.by_new_host)).eval();
    matrix.template middleCols<kPoseSize>(system.frameIndex(landmark.host)) += through_host;
    matrix.template middleCols<kPoseSize>(system.frameIndex(0)) -= through_host;
    matrix.template middleCols<3>(column) =
        (matrix.template middleCols<3>(column).lazyProduct(change.by_point)).eval();
  });
}

}  // namespace

AnchorChange anchorInNewest(const Window& window, Landmark& landmark, std::size_t camera) {
  const std::size_t newest = window.frames.size() - 1;
  const Pose body_from_camera = window.bodyFromCamera(newest, camera);
  const WorldPoint before = window.worldPoint(landmark);
  const Vector3d seen =
      before.seenFrom(Viewpoint(window.frames[newest].state.world_from_body * body_from_camera));
  landmark.anchorAt(newest, body_from_camera, seen, before.inverse_depth / seen.norm());

  // The old point is (x, y, inverse depth) / z, with (x, y, z) the new one seen from the old
  // anchor.
  const WorldPoint after = window.worldPoint(landmark);
  const Vector3d old = after.seenFrom(before.anchor);
  Matrix3d by_seen = Vector3d(1.0, 1.0, 0.0).asDiagonal();
  by_seen.col(2) = -Vector3d(old.x(), old.y(), after.inverse_depth) / old.z();
  AnchorChange change;
  after.chain<3>(by_seen / old.z(), before.anchor, change.by_point, change.by_new_host);
  change.by_point(2, 2) += 1.0 / old.z();
  return change;
}

bool marginaliseOldest(Window& window, const CostModel& model, std::size_t most_persistent) {
  const std::size_t dense = promote(window, most_persistent);
  const std::size_t newest = window.frames.size() - 1;

  // The factors to be marginalised are gathered in a separate window.
  Window leaving{window.corrections, window.frames, {}, window.prior, nullptr, window.gyro_gains};
  for (std::size_t i = 1; i <= newest; ++i) {
    leaving.frames[i].aids = {};
    leaving.frames[i].shake_sigma_rad = INFINITY;
  }
  for (std::size_t i = 2; i <= newest; ++i) {
    leaving.frames[i].inertial.reset();
    leaving.frames[i].at_rest = false;
    leaving.frames[i].steady_sigma_m_s = 0.0;
  }
  std::vector<Landmark> persistent;
  std::vector<std::size_t> numbers;  // Their indices in `window.landmarks`.
  std::vector<Landmark> others;
  others.reserve(window.landmarks.size());
  leaving.landmarks.reserve(window.landmarks.size());

  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    Landmark& landmark = window.landmarks[i];
    const bool tracked = seenInNewest(window, landmark);
    if (i < dense && tracked && persistent.size() < most_persistent) {
      leaving.landmarks.push_back(splitBefore(landmark, 1));
      persistent.push_back(std::move(landmark));
      numbers.push_back(i);
    } else if (i < dense || landmark.host == 0) {
      leaving.landmarks.push_back(splitBefore(landmark, newest));

      if (!tracked) continue;
      anchorInNewest(window, landmark, landmark.observations.back().seen.camera);
      others.push_back(std::move(landmark));
    } else {
      others.push_back(std::move(landmark));
    }
  }

  CostModel lasting = model;
  lasting.calibrating = true;
  lasting.guessed_sigma = lasting.ranged_sigma = kNoInverseDepthPrior;
  NormalEquations system(leaving, lasting, dense);
  system.hessian.triangularView<Eigen::StrictlyUpper>() = system.hessian.transpose();
  auto prior = std::make_shared<Prior>();
  prior->corrections = window.corrections;
  prior->gyro_gains = window.gyro_gains;
  for (std::size_t i = 0; i < persistent.size(); ++i) {
    if (persistent[i].host == 0)
      reanchorInSystem(window, persistent[i], system.landmarkIndex(numbers[i]), system);
    prior->points.push_back(persistent[i].point);
  }
  std::vector<Index> eliminated;
  for (std::size_t i = 0; i < dense; ++i) {
    for (Index k = 0; k < 3 && !std::ranges::binary_search(numbers, i); ++k)
      eliminated.push_back(system.landmarkIndex(i) + k);
  }
  for (Index k = 0; k < kFrameSize; ++k) eliminated.push_back(system.frameIndex(0) + k);
  if (!reduce(system, eliminated, *prior)) return false;

  window.frames.erase(window.frames.begin());
  window.frames.front().inertial.reset();
  std::ranges::transform(window.frames, std::back_inserter(prior->states), &WindowFrame::state);
  prior->first_shake = window.frames.front().shake;
  window.prior = std::move(prior);
  window.landmarks.clear();
  std::ranges::move(persistent, std::back_inserter(window.landmarks));
  std::ranges::move(others, std::back_inserter(window.landmarks));
  for (Landmark& landmark : window.landmarks) {
    --landmark.host;
    for (LandmarkObservation& observation : landmark.observations) --observation.frame;
  }
  return true;
}

// Uses the Sherman-Morrison formula, which needs no inverse of the prior's Hessian.
void loosenPrior(Window& window, const Eigen::MatrixXd& deviations) {
  auto prior = std::make_shared<Prior>(*window.prior);
  const Index size = deviations.rows();
  for (const auto deviation : deviations.colwise()) {
    const Eigen::VectorXd pulled = prior->hessian.leftCols(size) * deviation;
    const double share = 1.0 / (1.0 + std::max(deviation.dot(pulled.head(size)), 0.0));
    prior->gradient -= share * deviation.dot(prior->gradient.head(size)) * pulled;
    prior->hessian.noalias() -= share * pulled * pulled.transpose();
  }
  window.prior = std::move(prior);
}

void moveOrigin(Window& window, const Vector3d& origin) {
  auto prior = std::make_shared<Prior>(*window.prior);
  for (std::size_t i = 0; i < prior->states.size(); ++i) {
    prior->states[i].world_from_body.translation -= origin;
    // A turn about the new origin is that turn about the old one, and a shift by origin x turn.
    const Index column = prior->stateIndex(i);
    substitute(prior->hessian, prior->gradient, [&](auto& matrix) {
      matrix.template middleCols<3>(column + Index{kTurn}) +=
          matrix.template middleCols<3>(column + Index{kShift}).lazyProduct(skew(origin));
    });
  }
  window.prior = std::move(prior);
  for (WindowFrame& frame : window.frames) {
    frame.state.world_from_body.translation -= origin;
    frame.aids.move({Quaterniond::Identity(), -origin});
  }
}

}  // namespace boresight
