#include "io/sim/vibration.h"

#include "io/sim/flaws.h"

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
  Random mount_random = flawRandom(seed, RigFlaw::kCameraVibration);
  Vector3d mean_square = Vector3d::Zero();
  for (int rotor = 0; rotor < 4; ++rotor) {
    const double speed = 1.0 + 0.03 * random.normal();
    for (const double harmonic : {1.0, 2.0}) {
      Tone& tone = tones_.emplace_back();
      tone.multiple = harmonic * speed;
      for (int i = 0; i < tone.mix.size(); ++i)
        tone.mix(i) = strength * (i % 6 < 3 ? 0.018 : 0.7) * random.normal();
      // For the same torque, a mass above its resonance turns by 1 / frequency^2.
      for (std::complex<double>& amplitude : tone.mount)
        amplitude = std::complex<double>{mount_random.normal(), mount_random.normal()} /
                    (harmonic * harmonic);
      mean_square += 0.5 * tone.mount.cwiseAbs2();
    }
  }
  for (Tone& tone : tones_) {
    for (int axis = 0; axis < 3; ++axis) tone.mount[axis] /= std::sqrt(mean_square[axis]);
  }
  for (int knot = 0; knot * kTurnsKnotS < duration_s - 2.0 * kTurnsFromS; ++knot) {
    const double thrust = motionOn(path, kTurnsFromS + knot * kTurnsKnotS).accel.norm() / kGravity;
    turns_.push_back(turns_.back() + kTurnsKnotS * kHoverRotorHz * std::sqrt(thrust));
  }
}

std::pair<double, double> RotorVibration::turnsAt(double time_s) const {
  const double knot = (time_s - kTurnsFromS) / kTurnsKnotS;
  const auto number = static_cast<std::size_t>(knot);
  const double before = turns_.at(number);
  const double after = turns_.at(number + 1);
  return {std::lerp(before, after, knot - std::floor(knot)), (after - before) / kTurnsKnotS};
}

std::function<Vector3d(double)> RotorVibration::mountTurnAround(double time_s, double rms_rad,
                                                                const Response& response) const {
  const auto [turns, rotor_hz] = turnsAt(time_s);
  std::vector<std::pair<double, Eigen::Vector3cd>> seen;
  seen.reserve(tones_.size());
  for (const Tone& tone : tones_) {
    const double rad_s = 2.0 * kPi * tone.multiple * rotor_hz;
    seen.emplace_back(
        rad_s,
        response(rad_s) * std::polar(rms_rad, 2.0 * kPi * tone.multiple * turns) * tone.mount);
  }
  return [seen = std::move(seen), time_s](double at_s) {
    Vector3d turn = Vector3d::Zero();
    for (const auto& [rad_s, amplitude] : seen) {
      const double angle = rad_s * (at_s - time_s);
      turn += std::cos(angle) * amplitude.real() - std::sin(angle) * amplitude.imag();
    }
    return turn;
  };
}

void RotorVibration::shake(double time_s, ImuSample& sample) const {
  const double turns = turnsAt(time_s).first;
  for (const Tone& tone : tones_) {
    const double angle = 2.0 * kPi * tone.multiple * turns;
    const Eigen::Matrix<double, 6, 1> shaking =
        tone.mix * Vector2d(std::cos(angle), std::sin(angle));
    sample.gyro += shaking.head<3>();
    sample.accel += shaking.tail<3>();
  }
}

}  // namespace boresight
