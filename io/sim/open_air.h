#pragma once

#include <vector>

#include "io/sim/path.h"

namespace boresight {

/// A multirotor's flight in the wind, from rest on the ground at the origin.
class OpenAirFlight {
 public:
  /// From `start_s`, it changes to that velocity and heading over `ramp_s`.
  struct Leg {
    double start_s;
    double ramp_s;
    Vector3d velocity;
    double heading_rad;
  };

  /// The seed chooses a wind of up to 7 m/s, and its gusts.
  OpenAirFlight(std::vector<Leg> legs, std::uint64_t seed);

  [[nodiscard]] Vector3d windAt(double time_s) const;
  /// It leans into its acceleration and against the drag.
  [[nodiscard]] Pose poseAt(double time_s) const;

 private:
  struct Gust {
    Vector3d amplitude;
    double rad_s;
    double phase;
  };

  [[nodiscard]] Vector3d positionAt(double time_s) const;

  std::vector<Leg> legs_;
  Vector3d wind_;
  std::vector<Gust> gusts_;
};

inline constexpr double kTakeOffS = 4.0;
inline constexpr double kBoxFlightS = 138.0;
inline constexpr double kSweepFlightS = 300.0;

/// Climbs to 70 m, hovers, flies a box of 3 km at 30 m/s, and hovers again.
[[nodiscard]] std::vector<OpenAirFlight::Leg> boxLegs();
/// Climbs, then flies legs of every speed up to 30 m/s, facing any way, as the seed chooses.
[[nodiscard]] std::vector<OpenAirFlight::Leg> sweepLegs(std::uint64_t seed);

}  // namespace boresight
