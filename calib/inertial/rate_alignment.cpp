#include "calib/inertial/rate_alignment.h"

#include <Eigen/SVD>
#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kMostMisfit = 0.5;

std::vector<CameraTurn> thinned(std::span<const CameraTurn> turns, std::size_t most) {
  std::vector<CameraTurn> few;
  for (std::size_t i = 0; i < turns.size(); i += 1 + turns.size() / most) few.push_back(turns[i]);
  return few;
}

/// Diagnoses a failed alignment, by searching all offsets at which the two recordings overlap.
Finding explainMismatch(const std::string& camera, std::span<const CameraTurn> turns,
                        const MeanRates& gyro) {
  const Nanoseconds first = gyro.first() - turns.back().to;
  const Nanoseconds last = gyro.last() - turns.front().from;
  const std::vector<CameraTurn> few = thinned(turns, 200);
  const std::vector<RigidRateFit> fits = fitRigidPeaks(
      few, gyro,
      correlateRates(few, gyro,
                     {first, last, std::max(25 * kMillisecond, (last - first) / 100'000)}));
  if (!fits.empty() && fits[0].bestMisfit() < 0.5 * kMostMisfit) {
    return {
        Severity::kError, "different_clocks",
        fmt::format("The IMU and {} are on different clocks: the IMU's is {:.3f} s {}. Stamp both "
                    "with one clock or, if the offset is fixed, "
                    "give the camera about that time_offset_s in the rig and calibrate again.",
                    camera, std::abs(toSeconds(fits[0].offset)),
                    fits[0].offset > 0 ? "ahead" : "behind")};
  }
  if (first > 0 || last < 0) {
    return {Severity::kError, "different_clocks",
            fmt::format(
                "The IMU and {} are on different clocks: they record for {:.4g} s and {:.4g} s, "
                "which begin {:.4g} s apart. Check the stamps' epoch and unit.",
                camera, toSeconds(gyro.last() - gyro.first()),
                toSeconds(turns.back().to - turns.front().from),
                std::abs(toSeconds(gyro.first() - turns.front().from)))};
  }
  return {
      Severity::kError, "no_correlation",
      fmt::format("The gyroscope and {} do not turn alike at any time offset. Check that the board "
                  "stands still while the rig moves, that both are on one rigid mount, and that "
                  "their clocks run at one rate.",
                  camera)};
}

void judgeAxes(const std::string& camera, const RigidRateFit& fit, Findings& findings) {
  if (fit.mirrored_misfit < 0.6 * fit.misfit) {
    findings.push_back(
        {Severity::kError, "left_handed",
         "The gyroscope's axes are left-handed: two are swapped, or one or all are inverted. "
         "Correct the driver or the order of the columns, for the accelerometer too."});
  } else if (std::abs(fit.scale * kDegree - 1.0) < 0.3) {
    findings.push_back(
        {Severity::kError, "gyro_units",
         fmt::format("The gyroscope reads {:.0f} times what the camera turns, so it is in deg/s. "
                     "Head its columns with [deg/s], or convert them to rad/s.",
                     fit.scale)});
  } else if (std::abs(fit.scale - 1.0) > 0.1 + square(fit.misfit)) {
    findings.push_back(
        {Severity::kError, "gyro_units",
         fmt::format("The gyroscope reads {:.3g} times what {} turns. Check its range setting and "
                     "that it is in rad/s, and the camera's lens.",
                     fit.scale, camera)});
  }
}

/// Compares the offsets of the first and the last third, for a drift too large to solve with.
void judgeDrift(const std::string& camera, std::span<const CameraTurn> turns, const MeanRates& gyro,
                const RigidRateFit& whole, Findings& findings) {
  constexpr Nanoseconds kProbe = 10 * kMillisecond;
  const std::array parts{turns.first(turns.size() / 3), turns.last(turns.size() / 3)};
  double drift_s = 0.0;
  double variance = 0.0;
  for (const std::span<const CameraTurn> part : parts) {
    const RigidRateFit fit = fitRigidNear(part, gyro, whole.offset);
    const double rise = square(fitRigidAt(part, gyro, fit.offset - kProbe).misfit) +
                        square(fitRigidAt(part, gyro, fit.offset + kProbe).misfit) -
                        2.0 * square(fit.misfit);
    if (!(rise > 0.0)) return;
    drift_s = toSeconds(fit.offset) - drift_s;
    variance +=
        2.0 * square(fit.misfit * toSeconds(kProbe)) / (rise * static_cast<double>(part.size()));
  }

  const double apart_s =
      toSeconds(parts[1][parts[1].size() / 2].from - parts[0][parts[0].size() / 2].from);
  if (apart_s < 15.0 || square(drift_s) < 16.0 * variance + square(0.02)) return;
  findings.push_back(
      {Severity::kError, "clock_drift",
       fmt::format(
           "The time offset of {} changes by {:.1f} ms in {:.0f} s, so it and the IMU are on "
           "different clocks. Stamp both with one clock.",
           camera, 1e3 * drift_s, apart_s)});
}

}  // namespace

std::vector<CameraTurn> turnsOf(const BoardTrack& track) {
  constexpr Nanoseconds kShortest = 90 * kMillisecond;
  constexpr Nanoseconds kLongest = 400 * kMillisecond;
  std::vector<CameraTurn> turns;
  for (const BoardFix& fix : track.fixes) {
    const auto later =
        std::ranges::lower_bound(track.fixes, fix.stamp + kShortest, {}, &BoardFix::stamp);
    if (later == track.fixes.end() || later->stamp - fix.stamp > kLongest) continue;
    turns.push_back({fix.stamp, later->stamp,
                     logRotation(fix.camera_from_board.rotation *
                                 later->camera_from_board.rotation.conjugate()) /
                         toSeconds(later->stamp - fix.stamp)});
  }
  return turns;
}

RateAlignment alignRates(const std::string& camera, std::span<const CameraTurn> turns,
                         const MeanRates& gyro, Nanoseconds around, Findings& findings) {
  const std::vector<CameraTurn> few = thinned(turns, 800);
  const OffsetCurve curve =
      correlateRates(few, gyro, {around - kWidestOffset, around + kWidestOffset, 5 * kMillisecond});
  const std::vector<RigidRateFit> fits = fitRigidPeaks(few, gyro, curve);
  RateAlignment result;
  for (const auto& [offset, score] : curve)
    result.correlation.emplace_back(toSeconds(offset), score);
  if (fits.empty() || fits[0].bestMisfit() > kMostMisfit ||
      std::abs(fits[0].offset - around) > kWidestOffset) {
    findings.push_back(explainMismatch(camera, turns, gyro));
    return result;
  }
  result.fit = fits[0];
  judgeAxes(camera, result.fit, findings);
  const auto rival = std::ranges::find_if(fits, [&](const RigidRateFit& other) {
    return std::abs(other.offset - result.fit.offset) > 100 * kMillisecond &&
           other.bestMisfit() < 1.3 * result.fit.bestMisfit();
  });
  if (rival != fits.end()) {
    findings.push_back(
        {Severity::kError, "ambiguous_offset",
         fmt::format("The motion is so regular that time offsets of {:.2f} s and {:.2f} s fit {} "
                     "alike. Move less evenly, and about one axis after another.",
                     toSeconds(result.fit.offset), toSeconds(rival->offset), camera)});
  }
  if (verdictOf(findings) != Verdict::kFailed) judgeDrift(camera, few, gyro, result.fit, findings);
  return result;
}

}  // namespace boresight
