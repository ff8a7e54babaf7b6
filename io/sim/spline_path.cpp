#include "io/sim/spline_path.h"

#include <algorithm>

#include <fmt/core.h>

#include "io/log/trajectory_file.h"

namespace boresight {
namespace {

/// Close enough for a racing drone's turns, and wide enough to smooth a motion capture's jitter.
constexpr double kKnotS = 0.08;
constexpr double kLongestFlightS = 36000.0;

/// Position, then the quaternion's coefficients.
using Knot = Eigen::Matrix<double, 7, 1>;

std::vector<Pose> resample(const Trajectory& poses) {
  std::vector<Pose> samples;
  auto next = poses.begin() + 1;
  for (Nanoseconds time = poses.front().time; time <= poses.back().time;
       time += fromSeconds(kKnotS)) {
    while (next->time < time) ++next;
    const StampedPose& last = *(next - 1);
    samples.push_back(interpolate(last.world_from_body, next->world_from_body,
                                  toSeconds(time - last.time) / toSeconds(next->time - last.time)));
    samples.back().translation -= poses.front().world_from_body.translation;
  }
  return samples;
}

/// recorded_from_simulated, between the two body frames.
Quaterniond uprightMount(const std::vector<Pose>& samples) {
  Vector3d up = Vector3d::Zero();
  Vector3d ahead = Vector3d::Zero();
  for (std::size_t i = 1; i < samples.size(); ++i) {
    up += samples[i].rotation.conjugate() * Vector3d::UnitZ();
    ahead +=
        samples[i].rotation.conjugate() * (samples[i].translation - samples[i - 1].translation);
  }
  const Quaterniond level = rotationBetween(Vector3d::UnitZ(), up);
  ahead = level.conjugate() * ahead;
  return level * expRotation({0.0, 0.0, std::atan2(ahead.y(), ahead.x())});
}

}  // namespace

RecordedPath smoothPath(const Trajectory& poses) {
  const std::vector<Pose> samples = resample(poses);
  const Quaterniond mount = uprightMount(samples);
  RecordedPath result;
  std::vector<Knot> knots;
  for (const Pose& sample : samples) {
    Knot knot;
    knot << sample.translation, (sample.rotation * mount).coeffs();
    if (!knots.empty() && knot.tail<4>().dot(knots.back().tail<4>()) < 0.0) knot.tail<4>() *= -1.0;
    knots.push_back(knot);
    result.bounds.extend(sample.translation);
  }
  result.duration_s = kKnotS * static_cast<double>(knots.size() - 1);
  result.path = [knots = std::move(knots)](double time_s) {
    // Beyond its ends the path goes on at its last velocity.
    const auto knot = [&](std::ptrdiff_t i) -> Knot {
      const std::ptrdiff_t inside = std::clamp<std::ptrdiff_t>(i, 0, std::ssize(knots) - 2);
      return knots[inside] + static_cast<double>(i - inside) * (knots[inside + 1] - knots[inside]);
    };
    const double whole = std::floor(time_s / kKnotS);
    const auto i = static_cast<std::ptrdiff_t>(whole);
    const double u = time_s / kKnotS - whole;
    const double v = 1.0 - u;
    const Knot blend = (v * v * v * knot(i - 1) + (4.0 + u * u * (3.0 * u - 6.0)) * knot(i) +
                        (4.0 + v * v * (3.0 * v - 6.0)) * knot(i + 1) + u * u * u * knot(i + 2)) /
                       6.0;
    return Pose{Quaterniond(blend.tail<4>().normalized()), blend.head<3>()};
  };
  return result;
}

RecordedPath readPath(const std::filesystem::path& file, Findings& notices) {
  TrajectoryFile read = readTrajectory(file);
  std::ranges::copy(read.notices, std::back_inserter(notices));
  if (read.format == TrajectoryFormat::kKitti) {
    for (StampedPose& pose : read.poses)
      pose = {pose.time / 10, Pose{Quaterniond(0.5, -0.5, 0.5, -0.5)} * pose.world_from_body};
  }
  const double length_s = toSeconds(read.poses.back().time - read.poses.front().time);
  if (length_s < 1.0 || length_s > kLongestFlightS) {
    throw Error(inFile(file), fmt::format("the trajectory lasts {:g} s", length_s),
                "Give one of a second to ten hours, and check the unit of its stamps");
  }
  return smoothPath(read.poses);
}

}  // namespace boresight
