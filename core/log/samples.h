#pragma once

#include <vector>

#include "core/geometry/trajectory.h"
#include "core/inertial/aiding.h"
#include "core/inertial/imu.h"

namespace boresight {

/// Part of one stream, in the order of time. Only the member of the stream's kind is filled.
struct Samples {
  std::vector<ImuSample> imu = {};
  std::vector<RangeSample> ranges = {};
  std::vector<PressureSample> pressures = {};
  std::vector<AttitudeSample> attitudes = {};
  std::vector<GnssSample> fixes = {};
  Trajectory poses = {};

  /// Calls `visit` with a pointer to each member in turn.
  template <typename Visitor>
  static void forEachMember(const Visitor& visit) {
    visit(&Samples::imu);
    visit(&Samples::ranges);
    visit(&Samples::pressures);
    visit(&Samples::attitudes);
    visit(&Samples::fixes);
    visit(&Samples::poses);
  }
};

}  // namespace boresight
