#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/rig/rig.h"
#include "estimator/report.h"

namespace boresight {

/// Remembers recent sensor faults, so that the reason for a failed start or a restart can name
/// them.
class SensorFaultLog {
 public:
  /// Records the faults in a report whose IMU and camera fields are filled in.
  void note(const FrameReport& report);
  /// Returns text such as "; just before, the IMU was clipped, and cam0 was too dark". Empty if
  /// there was no recent fault.
  [[nodiscard]] std::string describe(const Rig& rig) const;

 private:
  enum Kind : std::uint8_t { kGap, kSpike, kClipped, kFrozen, kDark, kBright, kBlurred, kCount };
  struct Occurrence {
    Nanoseconds stamp;
    std::size_t camera;
  };

  std::array<std::optional<Occurrence>, kCount> last_;
  Nanoseconds now_ = 0;
};

}  // namespace boresight
