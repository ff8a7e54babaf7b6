#include "core/sim/vibration.h"

#include "core/base/random.h"

namespace boresight {
namespace {

constexpr double kTurnsKnotS = 0.05;
constexpr double kTurnsFromS = -1.0;
constexpr double kHoverRotorHz = 108.0;

}  // namespace

RotorVibration::RotorVibration(const Path& path, double duration_s, double strength,
                               std::uint64_t seed)
    : turns_(1, 0.0) {
  Random random(seed, 11);
  for (int rotor = 0; rotor < 4; ++rotor) {
    const double speed = 1.0 + 0.03 * random.normal();
    for (const double harmonic : {1.0, 2.0}) {
      Tone& tone = tones_.emplace_back();
      tone.multiple = harmonic * speed;
      for (int i = 0; i < tone.mix.size(); ++i)
        tone.mix(i) = strength * (i % 6 < 3 ? 0.018 : 0.7) * random.normal();
    }
  }
  for (int knot = 0; knot * kTurnsKnotS < duration_s - 2.0 * kTurnsFromS; ++knot) {
    const double thrust = motionOn(path, kTurnsFromS + knot * kTurnsKnotS).accel.norm() / kGravity;
    turns_.push_back(turns_.back() + kTurnsKnotS * kHoverRotorHz * std::sqrt(thrust));
  }
}

void RotorVibration::shake(double time_s, ImuSample& sample) const {
  const double knot = (time_s - kTurnsFromS) / kTurnsKnotS;
  const auto before = static_cast<std::size_t>(knot);
  const double turns = std::lerp(turns_.at(before), turns_.at(before + 1), knot - std::floor(knot));
  for (const Tone& tone : tones_) {
    const double angle = 2.0 * kPi * tone.multiple * turns;
    const Eigen::Matrix<double, 6, 1> shaking =
        tone.mix * Vector2d(std::cos(angle), std::sin(angle));
    sample.gyro += shaking.head<3>();
    sample.accel += shaking.tail<3>();
  }
}

}  // namespace boresight
