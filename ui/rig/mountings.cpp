#include "ui/rig/mountings.h"

namespace boresight::ui {
namespace {

constexpr std::array kSignedAxes{"x", "-x", "y", "-y", "z", "-z"};

Vector3d signedAxis(int number) {
  return (number % 2 == 0 ? 1.0 : -1.0) * Vector3d::Unit(number / 2);
}

}  // namespace

std::vector<Mounting> beamMountings() {
  std::vector<Mounting> mountings;
  mountings.reserve(kSignedAxes.size());
  for (int axis = 0; axis < 6; ++axis)
    mountings.push_back({QString("Along the body's %1").arg(kSignedAxes.at(axis)),
                         rotationBetween(Vector3d::UnitZ(), signedAxis(axis))});
  return mountings;
}

std::vector<Mounting> imuMountings() {
  std::vector<Mounting> mountings;
  for (int forward = 0; forward < 6; ++forward) {
    for (int down = 0; down < 6; ++down) {
      if (forward / 2 == down / 2) continue;
      Matrix3d imu_from_airframe;
      imu_from_airframe << signedAxis(forward), signedAxis(down).cross(signedAxis(forward)),
          signedAxis(down);
      mountings.push_back(
          {QString("%1 forward, %2 down").arg(kSignedAxes.at(forward), kSignedAxes.at(down)),
           Quaterniond(imu_from_airframe).conjugate()});
    }
  }
  return mountings;
}

}  // namespace boresight::ui
