#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimator/conditioning/baro_aid.h"
#include "estimator/conditioning/heading_aid.h"
#include "estimator/conditioning/imu_feed.h"
#include "estimator/conditioning/range_aid.h"
#include "estimator/measurement/measurements.h"
#include "estimator/resources.h"
#include "estimator/smoother/rig_calibration.h"

namespace boresight {

struct AidSensors {
  RangeAid range;
  BaroAid barometer;
  HeadingAid heading;

  /// Adds what they have read since the frame before to the measurements and to the report.
  void update(const RecentMotion& motion, const Params& params, Measurements& measured,
              FrameReport& report) {
    report.range = range.update(motion, params.range, measured);
    report.barometer = barometer.update(motion, params, measured);
    report.heading = heading.update(motion, params.heading, measured);
  }
};

/// Everything that a back end works with during one frame.
struct BackendFrame {
  Measurements& measured;  ///< A start may move its time, once it has found the clocks' offset.
  /// The observations in each camera's last image, however old.
  std::span<const Observation> latest;
  const Params& params;
  ImuNoise noise;
  const ImuFeed& imu;
  bool has_imu;  ///< The IMU has samples near this frame.
  AidSensors& aids;
  RigCalibration& calibration;
  /// The last state, propagated to this frame. While the back end is not running, only the attitude
  /// is propagated.
  NavState predicted;
  bool has_flown;  ///< There has been a state before, so a start must continue from `predicted`.
  const Executor& executor;
  StageTimer& timer;
  /// Empty at first. The back end adds what it learns about the observations, for the front end.
  std::vector<TrackFeedback>& feedback;
};

/// The reason that is reported while a start has no fault but needs more frames.
inline constexpr const char* kGathering = "gathering motion";

}  // namespace boresight
