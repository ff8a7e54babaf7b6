#include "workbench/batch/first_values.h"

#include "calib/camera/lens_fit.h"
#include "calib/inertial/imu_signal.h"
#include "core/base/statistics.h"
#include "estimator/conditioning/range_aid.h"
#include "estimator/multiview/ray_triangulation.h"

namespace boresight {
namespace {

/// The IMU alone gives a state that is good enough to start from for about this long.
constexpr Nanoseconds kLongestCarry = 4 * kSecond;

/// Whether the rate leaps as it does only in an impact. What a gyroscope reads then is not to be
/// trusted, and the features that could contradict it are usually lost at the same moment.
bool hasShock(std::span<const ImuStep> steps) {
  constexpr double kLeastLeapRadS = 3.0;
  constexpr double kOverUsualLeap = 10.0;
  std::vector<double> leaps;
  for (std::size_t i = 1; i < steps.size(); ++i)
    leaps.push_back((steps[i].gyro - steps[i - 1].gyro).norm());
  return quantile(leaps, 1.0) > std::max(kLeastLeapRadS, kOverUsualLeap * median(leaps));
}

bool imuSpans(const Batch& batch, const BatchFrame& before, const BatchFrame& now) {
  const ImuBuffer& imu = *batch.flights[now.flight].imu;
  const Nanoseconds near = fromSeconds(kLongestImuGapS);
  if (now.time - before.time >= kLongestCarry || !imu.reaches(before.time, near) ||
      !imu.reaches(now.time, near))
    return false;
  const std::vector<ImuStep> steps = imu.steps(before.time, now.time);
  return !hasShock(steps) && std::ranges::all_of(steps, [](const ImuStep& step) {
    return step.gap_s < kLongestImuGapS;
  });
}

}  // namespace

void joinStates(Batch& batch, std::span<const StateSeed> seeds) {
  const std::span<BatchFrame> frames = std::span(batch.frames).last(seeds.size());
  std::vector<bool> known(frames.size());
  std::optional<std::size_t> last_estimated;
  Pose shift;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    BatchFrame& frame = frames[i];
    frame.linked = i > 0 && imuSpans(batch, frames[i - 1], frame);
    const bool carried = frame.linked && known[i - 1] && last_estimated &&
                         frame.time - frames[*last_estimated].time < kLongestCarry;
    if (!seeds[i].estimated) {
      known[i] = carried;
      if (carried) frame.state = batch.stateFrom(frames[i - 1], frame.time);
      continue;
    }
    // A restart begins at the last pose that the estimator had, wherever the rig is by then.
    if (carried && seeds[i].resets != seeds[*last_estimated].resets) {
      const Pose expected = batch.stateFrom(frames[i - 1], frame.time).world_from_body;
      const Pose& live = frame.state.world_from_body;
      shift.rotation =
          nearestYaw((expected.rotation * live.rotation.conjugate()).toRotationMatrix());
      shift.translation = expected.translation - shift.rotation * live.translation;
    }
    frame.state.world_from_body = shift * frame.state.world_from_body;
    frame.state.velocity = shift.rotation * frame.state.velocity;
    known[i] = true;
    last_estimated = i;
  }
  Nanoseconds next_estimated = kMaxTime;
  for (std::size_t i = frames.size(); i-- > 0;) {
    if (seeds[i].estimated) next_estimated = frames[i].time;
    if (known[i] || i + 1 == frames.size() || !frames[i + 1].linked || !known[i + 1] ||
        next_estimated > frames[i].time + kLongestCarry)
      continue;
    frames[i].state = batch.stateFrom(frames[i + 1], frames[i].time);
    known[i] = true;
  }
  known.insert(known.begin(), batch.frames.size() - known.size(), true);
  batch.keepFrames(known);
}

void triangulateLandmarks(Batch& batch) {
  constexpr double kToleranceRad = 2.0 * kDegree;
  constexpr double kNearestM = 0.1;
  batch.placeViews();
  std::vector<Lens> lenses;
  lenses.reserve(batch.cameras.size());
  for (const BatchCamera& camera : batch.cameras) lenses.push_back(lensOf(camera.lens).value());
  for (BatchLandmark& landmark : batch.landmarks) {
    std::vector<Ray> rays;
    for (const BatchObservation& seen : landmark.observations) {
      const BatchView& view = batch.views[seen.view];
      const Pose camera = batch.worldFromCamera(view);
      if (const std::optional<Vector3d> bearing = lenses[view.camera].unproject(seen.pixel);
          bearing && !seen.revisit)
        rays.push_back({camera.translation, camera.rotation * *bearing});
    }
    if (rays.size() < 3) {
      landmark.observations.clear();
      continue;
    }
    for (const BatchObservation& seen : landmark.observations) ++batch.views[seen.view].features;
    landmark.anchor = {rotationBetween(Vector3d::UnitZ(), rays.front().direction),
                       rays.front().origin};
    const double inverse_depth = triangulateRays(rays, kToleranceRad).inverse_depth;
    landmark.point = {0.0, 0.0,
                      inverse_depth > 0.0 ? std::min(inverse_depth, 1.0 / kNearestM) : 0.0};
  }
  std::erase_if(batch.landmarks, [](const BatchLandmark& one) { return one.observations.empty(); });
}

Aids aidsOf(const FrameReport& report, double step_s, const Params& params) {
  const Pose& pose = report.state.value().world_from_body;
  Aids aids;
  if (std::isfinite(report.barometer.value))
    aids.height = {pose.translation.z() + report.barometer.value, report.barometer.sigma};
  if (std::isfinite(report.heading.value))
    aids.heading = {expRotation(kDegree * report.heading.value * Vector3d::UnitZ()) * pose.rotation,
                    kDegree * report.heading.sigma};
  // Over a flight of length T, errors with the correlation time tau average out like T / (2 tau)
  // independent ones.
  aids.widen(step_s, 2.0 * params.baro.correlation_s, 2.0 * params.heading.correlation_s);
  return aids;
}

std::optional<std::pair<TrackId, RangePrior>> rangedFeature(const FrameReport& report,
                                                            const Rig& rig, std::size_t camera,
                                                            const Params::Ranging& params) {
  if (!report.state || report.range.status != AidStatus::kUsed || !(report.range.reading > 0.0))
    return std::nullopt;
  const Pose& body = report.state->world_from_body;
  const Pose sensor =
      body * rig.body_from_range_finder.value_or(rig.cameras.front().body_from_camera);
  const Pose eye = body * rig.cameras[camera].body_from_camera;
  const Vector3d beam = sensor.rotation * Vector3d::UnitZ();
  const BeamHit hit{sensor.translation + report.range.reading * beam, beam, report.range.reading,
                    params.noise_m};
  std::optional<std::pair<TrackId, RangePrior>> nearest;
  double least_rad = INFINITY;
  for (const TrackReport& track : report.cameras[camera].tracks) {
    const std::optional<Vector3d> bearing =
        rig.cameras[camera].lens.value().unproject(track.position.cast<double>());
    if (track.fate != TrackFate::kTracked || !bearing) continue;
    const auto found =
        hit.priorAlong(eye.translation, eye.rotation * *bearing, true, params.ground_slope);
    if (!found || found->first >= least_rad) continue;
    least_rad = found->first;
    nearest = {track.id, found->second};
  }
  return nearest;
}

}  // namespace boresight
