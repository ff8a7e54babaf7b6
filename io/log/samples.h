#pragma once

#include <algorithm>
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

  /// Those with from <= time < to.
  [[nodiscard]] Samples between(Nanoseconds from, Nanoseconds to) const {
    Samples part;
    forEachMember([&](auto member) {
      const auto at = [&](Nanoseconds time) {
        return std::ranges::partition_point(this->*member,
                                            [&](const auto& sample) { return sample.time < time; });
      };
      (part.*member).assign(at(from), at(std::max(from, to)));
    });
    return part;
  }
};

}  // namespace boresight
