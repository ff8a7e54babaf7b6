#pragma once

#include "core/params/params.h"
#include "estimator/report.h"
#include "workbench/batch/batch.h"

// How the estimator's reports become a batch's first values and its aids.
namespace boresight {

/// What the estimator knew of a keyframe.
struct StateSeed {
  bool estimated = false;    ///< Its state is to be trusted.
  std::uint32_t resets = 0;  ///< As in FrameReport.
};

/// Completes the batch's last flight, whose keyframes have those seeds. The IMU carries the states
/// into the keyframes that have none, and joins the path across restarts. Keyframes that it cannot
/// reach lose their observations.
void joinStates(Batch& batch, std::span<const StateSeed> seeds);

/// Anchors and triangulates each landmark, and drops those with too few observations.
void triangulateLandmarks(Batch& batch);

/// The height and the heading that the estimator was given in a report with a state. Their errors
/// last for many keyframes, so their deviations are widened to hold for `step_s` alone.
[[nodiscard]] Aids aidsOf(const FrameReport& report, double step_s, const Params& params);

/// That camera's feature nearest to the range finder's beam, and its distance if the ground is
/// level there.
[[nodiscard]] std::optional<std::pair<TrackId, RangePrior>> rangedFeature(
    const FrameReport& report, const Rig& rig, std::size_t camera, const Params::Ranging& params);

}  // namespace boresight
