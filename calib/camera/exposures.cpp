#include "calib/camera/exposures.h"

#include <map>

#include <Eigen/Dense>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// The board's pose in the rig's frame, estimated from a single observation.
struct SingleViewPose {
  Pose rig_from_board;
  Matrix6d covariance;
  Matrix6d mean_square_px;  ///< The corners' mean squared shift, as a quadratic form of a step.
};

SingleViewPose singleViewPoseOf(const Bundle& bundle, const Instant& instant,
                                const BoardObservation& observation) {
  const BundleCamera& camera = bundle.cameras[observation.camera];
  const BoardPose pose =
      refineBoardPose(*bundle.board, bundle.shape(observation.camera), camera.lens,
                      observation.corners, bundle.cameraFromBoard(instant, observation));
  Matrix6d turn = Matrix6d::Zero();
  turn.topLeftCorner<3, 3>() = turn.bottomRightCorner<3, 3>() =
      camera.rig_from_camera.rotation.toRotationMatrix();
  const Matrix6d information =
      turn * pose.information * turn.transpose() + 1e-6 * Matrix6d::Identity();
  return {camera.rig_from_camera * pose.camera_from_board,
          // Cap the noise by this view's own error, since wrongly merged pairs inflate the camera's
          // noise.
          square(std::min(camera.noise_px, 1.2 * pose.error_px + 0.005)) * information.inverse(),
          information / static_cast<double>(observation.corners.size())};
}

struct Comparison {
  Vector6d step;
  double disagreement_px = 0.0;
  bool together = false;
};

Comparison compare(const SingleViewPose& a, const SingleViewPose& b, std::size_t corners) {
  constexpr double kHarmlessPx = 0.1;
  const Vector6d step = stepBetween(a.rig_from_board, b.rig_from_board);
  // A chi-squared test on the cost of sharing one pose. The limit allows for chance in six degrees
  // of freedom, plus half the cost of the corner noise, since no lens model is exact.
  const Vector6d pull = (a.covariance + b.covariance).ldlt().solve(step);
  const auto shift_px = [&](const SingleViewPose& one) {
    const Vector6d share = one.covariance * pull;
    return std::sqrt(share.dot(one.mean_square_px * share));
  };
  return {step, std::sqrt(step.dot(b.mean_square_px * step)),
          step.dot(pull) < 30.0 + static_cast<double>(corners) ||
              std::max(shift_px(a), shift_px(b)) < kHarmlessPx};
}

/// What is known of each ordered pair of cameras.
struct PairRecord {
  std::array<std::vector<double>, 6> sizes;
  std::vector<double> disagreement_px;
  std::size_t together = 0;

  [[nodiscard]] bool inStep() const { return 2 * together > disagreement_px.size(); }

  /// The robust deviation of the pair's steps, widened if `step` lies far outside it.
  [[nodiscard]] Vector6d slackFor(const Vector6d& step) const {
    constexpr double kDeviationByMedian = 1.4826;
    Vector6d slack;
    for (int axis = 0; axis < 6; ++axis)
      slack[axis] = kDeviationByMedian * median(sizes[axis]) + 1e-6;
    // With few pairs, one axis can agree by chance. Floor it at a fifth of the worst of its three.
    for (const int first : {0, 3}) {
      auto three = slack.segment<3>(first);
      three = three.cwiseMax(0.2 * three.maxCoeff());
    }
    return slack * std::max(1.0, step.cwiseQuotient(slack).norm() / 3.0);
  }
};

using PairRecords = std::map<std::pair<std::size_t, std::size_t>, PairRecord>;

void arrangeInstant(Instant& instant, const std::vector<SingleViewPose>& estimates,
                    const PairRecords& records, bool merge) {
  std::vector<BoardExposure> exposures;
  std::vector<std::size_t> leaders;
  for (std::size_t i = 0; i < instant.observations.size(); ++i) {
    BoardObservation& observation = instant.observations[i];
    const auto versus = [&](std::size_t other) {
      return std::pair(
          &records.at({instant.observations[other].camera, observation.camera}),
          compare(estimates[other], estimates[i],
                  observation.corners.size() + instant.observations[other].corners.size()));
    };
    observation.exposure =
        std::ranges::find_if(leaders,
                             [&](std::size_t leader) {
                               const auto [record, comparison] = versus(leader);
                               return merge && record->inStep() && comparison.together;
                             }) -
        leaders.begin();
    if (observation.exposure < leaders.size()) continue;
    leaders.push_back(i);
    exposures.push_back({estimates[i].rig_from_board});
    if (i == 0) continue;
    // Between synchronised cameras a pair that disagrees is an outlier, so it is tied very loosely.
    const auto [record, comparison] = versus(0);
    exposures.back().slack =
        (merge && record->inStep() ? 30.0 : 1.0) * record->slackFor(comparison.step);
  }
  instant.exposures = exposures;
}

}  // namespace

void arrangeExposures(Bundle& bundle, std::vector<CameraLink>& links, bool merge) {
  PairRecords records;
  std::vector<std::vector<SingleViewPose>> estimates;
  for (const Instant& instant : bundle.instants) {
    std::vector<SingleViewPose>& own = estimates.emplace_back();
    if (instant.observations.size() == 1) continue;
    for (const BoardObservation& observation : instant.observations)
      own.push_back(singleViewPoseOf(bundle, instant, observation));
    for (std::size_t i = 0; i < own.size() * own.size(); ++i) {
      const BoardObservation& a = instant.observations[i / own.size()];
      const BoardObservation& b = instant.observations[i % own.size()];
      const Comparison comparison =
          compare(own[i / own.size()], own[i % own.size()], a.corners.size() + b.corners.size());
      PairRecord& record = records[{a.camera, b.camera}];
      for (int axis = 0; axis < 6; ++axis)
        record.sizes[axis].push_back(std::abs(comparison.step[axis]));
      record.disagreement_px.push_back(comparison.disagreement_px);
      record.together += comparison.together ? 1 : 0;
    }
  }
  for (std::size_t i = 0; i < bundle.instants.size(); ++i) {
    if (!estimates[i].empty()) arrangeInstant(bundle.instants[i], estimates[i], records, merge);
  }
  for (CameraLink& link : links) {
    const PairRecord& record = records[{link.first, link.second}];
    link.together = record.together;
    link.disagreement_px = record.disagreement_px;
  }
}

}  // namespace boresight
