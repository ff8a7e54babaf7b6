#include "calib/inertial/rate_alignment.h"

#include <Eigen/SVD>
#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kMostMisfit = 0.5;

double bestMisfit(const RateFit& fit) { return std::min(fit.misfit, fit.mirrored_misfit); }

std::vector<CameraTurn> thinned(std::span<const CameraTurn> turns, std::size_t most) {
  std::vector<CameraTurn> few;
  for (std::size_t i = 0; i < turns.size(); i += 1 + turns.size() / most) few.push_back(turns[i]);
  return few;
}

/// Sizes do not depend on the axes, nor their correlation on the unit. NaN where too few of the
/// turns meet the gyroscope's samples.
std::vector<Vector2d> correlate(std::span<const CameraTurn> turns, const MeanRates& gyro,
                                Nanoseconds first, Nanoseconds last, Nanoseconds step) {
  std::vector<double> sizes;
  sizes.reserve(turns.size());
  for (const CameraTurn& turn : turns) sizes.push_back(turn.rate.norm());
  const double cap = 1.5 * quantile(sizes, 0.9);  // A misplaced board makes a spike.
  std::vector<Vector2d> curve;
  for (Nanoseconds offset = first; offset <= last; offset += step) {
    Matrix3d sums = Matrix3d::Zero();
    for (std::size_t i = 0; i < turns.size(); ++i) {
      if (const auto rate = gyro.between(turns[i].from + offset, turns[i].to + offset)) {
        const Vector3d both(std::min(sizes[i], cap), rate->norm(), 1.0);
        sums += both * both.transpose();
      }
    }
    const Matrix2d spread =
        sums.topLeftCorner<2, 2>() - sums.col(2).head<2>() * sums.row(2).head<2>() / sums(2, 2);
    const bool enough = sums(2, 2) >= std::min(static_cast<double>(turns.size()) / 3.0, 70.0);
    curve.emplace_back(toSeconds(offset - first),
                       enough ? spread(0, 1) / std::sqrt(spread(0, 0) * spread(1, 1)) : NAN);
  }
  return curve;
}

/// The hand-eye problem for rotation, in closed form (Kabsch), with wild turns weighed down.
RateFit fitAt(std::span<const CameraTurn> turns, const MeanRates& gyro, Nanoseconds offset) {
  Eigen::Matrix3Xd own(3, turns.size());
  Eigen::Matrix3Xd felt(3, turns.size());
  Eigen::Index count = 0;
  for (const CameraTurn& turn : turns) {
    if (const auto rate = gyro.between(turn.from + offset, turn.to + offset)) {
      own.col(count) = turn.rate;
      felt.col(count++) = *rate;
    }
  }
  RateFit fit{offset};
  if (count < 6) return fit;
  own.conservativeResize(3, count);
  felt.conservativeResize(3, count);
  const auto weights_for = [](const Eigen::VectorXd& sizes) {
    const double usual = median(std::vector(sizes.begin(), sizes.end())) + 1e-12;
    return Eigen::VectorXd((1.0 + (sizes.array() / (4.0 * usual)).square().square()).inverse());
  };
  for (const double hand : {-1.0, 1.0}) {
    Eigen::VectorXd weights = weights_for(own.colwise().norm());
    for (int round = 0; round < 3; ++round) {
      weights /= weights.sum();
      const Eigen::Matrix3Xd a = hand * (own.colwise() - own * weights);
      const Eigen::Matrix3Xd b = felt.colwise() - felt * weights;
      const Matrix3d cross = b * weights.asDiagonal() * a.transpose();
      const Matrix3d rotation = nearestRotation(cross);
      fit.scale =
          rotation.cwiseProduct(cross).sum() / (a.colwise().squaredNorm().dot(weights) + 1e-18);
      fit.imu_from_camera = rotation;
      fit.bias = (felt - fit.scale * rotation * own) * weights;
      const Eigen::VectorXd errors = (b - fit.scale * rotation * a).colwise().norm();
      (hand > 0.0 ? fit.misfit : fit.mirrored_misfit) =
          std::sqrt((errors.cwiseAbs2().dot(weights) + 1e-18) /
                    (b.colwise().squaredNorm().dot(weights) + 1e-18));
      weights = weights_for(errors);
    }
  }
  return fit;
}

/// Walks to the nearest offset that fits best.
RateFit fitNear(std::span<const CameraTurn> turns, const MeanRates& gyro, Nanoseconds offset) {
  RateFit best = fitAt(turns, gyro, offset);
  Nanoseconds step = 8 * kMillisecond;
  for (int tries = 0; tries < 24 && step > kMillisecond / 5; ++tries) {
    const RateFit next = std::ranges::min(
        {fitAt(turns, gyro, best.offset - step), fitAt(turns, gyro, best.offset + step)}, {},
        bestMisfit);
    if (bestMisfit(next) < bestMisfit(best)) {
      best = next;
    } else {
      step /= 2;
    }
  }
  return best;
}

/// A fit for each of the highest peaks, the best first. Waving to and fro makes several.
std::vector<RateFit> fitPeaks(std::span<const CameraTurn> turns, const MeanRates& gyro,
                              const std::vector<Vector2d>& curve, Nanoseconds first) {
  constexpr std::size_t kMostPeaks = 5;
  std::vector<Vector2d> rest;
  std::ranges::copy_if(curve, std::back_inserter(rest),
                       [](const Vector2d& point) { return point.y() > 0.0; });
  std::vector<RateFit> fits;
  while (!rest.empty() && fits.size() < kMostPeaks) {
    const double peak_s =
        std::ranges::max(rest, {}, [](const Vector2d& point) { return point.y(); }).x();
    fits.push_back(fitNear(turns, gyro, first + fromSeconds(peak_s)));
    std::erase_if(rest, [&](const Vector2d& point) { return std::abs(point.x() - peak_s) < 0.25; });
  }
  std::ranges::stable_sort(fits, {}, bestMisfit);
  return fits;
}

/// Looks over all offsets at which the two recordings meet.
Finding explainMismatch(const std::string& camera, std::span<const CameraTurn> turns,
                        const MeanRates& gyro) {
  const Nanoseconds first = gyro.first() - turns.back().to;
  const Nanoseconds last = gyro.last() - turns.front().from;
  const std::vector<CameraTurn> few = thinned(turns, 200);
  const std::vector<RateFit> fits = fitPeaks(
      few, gyro,
      correlate(few, gyro, first, last, std::max(25 * kMillisecond, (last - first) / 100'000)),
      first);
  if (!fits.empty() && bestMisfit(fits[0]) < 0.5 * kMostMisfit) {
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

void judgeAxes(const std::string& camera, const RateFit& fit, Findings& findings) {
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
                const RateFit& whole, Findings& findings) {
  constexpr Nanoseconds kProbe = 10 * kMillisecond;
  const std::array parts{turns.first(turns.size() / 3), turns.last(turns.size() / 3)};
  double drift_s = 0.0;
  double variance = 0.0;
  for (const std::span<const CameraTurn> part : parts) {
    const RateFit fit = fitNear(part, gyro, whole.offset);
    const double rise = square(fitAt(part, gyro, fit.offset - kProbe).misfit) +
                        square(fitAt(part, gyro, fit.offset + kProbe).misfit) -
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
  const Nanoseconds first = around - kWidestOffset;
  RateAlignment result{{}, correlate(few, gyro, first, around + kWidestOffset, 5 * kMillisecond)};
  const std::vector<RateFit> fits = fitPeaks(few, gyro, result.correlation, first);
  for (Vector2d& point : result.correlation) point.x() += toSeconds(first);
  if (fits.empty() || bestMisfit(fits[0]) > kMostMisfit ||
      std::abs(fits[0].offset - around) > kWidestOffset) {
    findings.push_back(explainMismatch(camera, turns, gyro));
    return result;
  }
  result.fit = fits[0];
  judgeAxes(camera, result.fit, findings);
  const auto rival = std::ranges::find_if(fits, [&](const RateFit& other) {
    return std::abs(other.offset - result.fit.offset) > 100 * kMillisecond &&
           bestMisfit(other) < 1.3 * bestMisfit(result.fit);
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
