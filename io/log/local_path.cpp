#include "io/log/local_path.h"

#include <cmath>

#include "core/base/statistics.h"

namespace boresight {
namespace {

Vector3d earthCentred(const GnssSample& fix) {
  constexpr double kEquatorM = 6378137.0;
  constexpr double kEccentricitySquared = 6.69437999014e-3;
  const double latitude = kDegree * fix.latitude_deg;
  const double longitude = kDegree * fix.longitude_deg;
  const double normal_m =
      kEquatorM / std::sqrt(1.0 - kEccentricitySquared * square(std::sin(latitude)));
  const double from_axis_m = (normal_m + fix.altitude_m) * std::cos(latitude);
  return {from_axis_m * std::cos(longitude), from_axis_m * std::sin(longitude),
          (normal_m * (1.0 - kEccentricitySquared) + fix.altitude_m) * std::sin(latitude)};
}

}  // namespace

Trajectory localPath(std::span<const GnssSample> fixes) {
  Trajectory path;
  std::optional<Pose> local_from_earth;
  for (const GnssSample& fix : fixes) {
    const Vector3d point = earthCentred(fix);
    if (!fix.has_fix || !point.allFinite()) continue;
    if (!local_from_earth) {
      local_from_earth = Pose{expRotation({0.0, 0.0, kDegree * (fix.longitude_deg + 90.0)}) *
                                  expRotation({kDegree * (90.0 - fix.latitude_deg), 0.0, 0.0}),
                              point}
                             .inverse();
    }
    path.push_back({fix.time, {Quaterniond::Identity(), *local_from_earth * point}});
  }
  return path;
}

}  // namespace boresight
