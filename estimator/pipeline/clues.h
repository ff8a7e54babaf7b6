#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/rig/rig.h"
#include "estimator/report.h"

namespace boresight {

/// Remembers what was seen to be wrong with the sensors, so that a failed start or a restart can
/// name that, and need not guess.
class Clues {
 public:
  /// Takes a report that has its IMU's and its cameras' parts.
  void note(const FrameReport& report);
  /// "; just before, the IMU was clipped, and cam0 was too dark". Empty if nothing was seen.
  [[nodiscard]] std::string describe(const Rig& rig) const;

 private:
  enum Kind : std::uint8_t { kGap, kSpike, kClipped, kFrozen, kDark, kBright, kBlurred, kCount };
  struct Sighting {
    Nanoseconds stamp;
    std::size_t camera;
  };

  std::array<std::optional<Sighting>, kCount> last_;
  Nanoseconds now_ = 0;
};

}  // namespace boresight
