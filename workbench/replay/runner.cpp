#include "workbench/replay/runner.h"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <utility>

#include <fmt/core.h>

#include "core/inertial/filter_design.h"
#include "core/onboard/readiness.h"
#include "estimator/learned/networks.h"
#include "io/log/stamp_checks.h"

namespace boresight {
namespace {

void requireImu(const Playback& playback) {
  const LogIndex& index = playback.log().index();
  const Stream* imu = index.find(StreamKind::kImu);
  if (imu == nullptr)
    throw Error(
        {index.name}, "the log has no IMU samples",
        stereoBaselineM(playback.rig()) > 0.0
            ? "Add them or the autopilot's log, or choose the preset stereo-vo, which needs none"
            : "Add them, or the autopilot's log");
  const Stream images{"the first image", StreamKind::kCamera, playback.frameCount(),
                      playback.frameTime(0), playback.frameTime(playback.frameCount() - 1)};
  if (const std::optional<Finding> apart = findClocksApart(*imu, images))
    throw Error({index.name}, apart->message, "Or give the cameras a time offset");
}

/// The estimator knows only stamps. This puts the log's own seconds before each of its diagnostics.
Resources withLogTime(const Resources& resources, double time_s) {
  Resources result{resources.executor, resources.clock_ms};
  if (resources.diagnostics) {
    result.diagnostics = [&resources, time_s](DiagnosticLevel level, std::string_view line) {
      resources.diagnostics(level, fmt::format("{:.2f} s: {}", time_s, line));
    };
  }
  return result;
}

}  // namespace

Resources timedResources(int threads) {
  return {Executor(threads), [] {
            return std::chrono::duration<double, std::milli>(
                       std::chrono::steady_clock::now().time_since_epoch())
                .count();
          }};
}

double threadCpuMs() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
}

Rig rigAsLogged(const Playback& playback) {
  Rig rig = playback.rig();
  const double rate_hz = playback.log().imuTiming().rate_hz;
  if (rig.imu && rate_hz > 0.0 && std::abs(rig.imu->rate_hz / rate_hz - 1.0) > 0.02)
    rig.imu->rate_hz = rate_hz;
  return rig;
}

Runner::Runner(std::shared_ptr<const Playback> playback, const Params& params, EstimatorMode mode)
    : playback_(std::move(playback)),
      mode_(mode),
      loaded_(prepared(params)),
      estimator_(rigAsLogged(*playback_), loaded_, mode),
      last_images_(playback_->rig().cameras.size()),
      read_until_(playback_->frameTime(0) - kImuPatience) {
  setParams(params);
}

Params Runner::prepared(Params params) const {
  if (playback_->log().index().find(StreamKind::kImu) == nullptr) params.odometry.use_imu = false;
  return loadNetworks(std::move(params));
}

void Runner::setParams(const Params& params) {
  Params next = prepared(params);
  if (mode_ == EstimatorMode::kOdometry && fliesWithImu(playback_->rig(), next))
    requireImu(*playback_);
  estimator_.setParams(next);
  loaded_ = std::move(next);
}

Findings Runner::misfits() const {
  const Place log{playback_->log().index().name};
  const Rig& rig = playback_->rig();
  Findings found;
  if (const std::optional<Finding>& bursts = playback_->log().imuTiming().bursts;
      bursts && !loaded_.prefilter.even_stamps)
    found.push_back(inputWarning(bursts->kind, log, bursts->message));
  if (const std::optional<RigFault> fault = findFlightFault(rig);
      fault && mode_ == EstimatorMode::kOdometry && loaded_.odometry.use_imu)
    found.push_back(inputWarning(
        "imu_unused", log, "stereo odometry runs without the log's IMU, since " + fault->cause));
  if (!rig.imu ||
      designFilter(loaded_.prefilter, rigAsLogged(*playback_).imu.value().rate_hz).changesNothing())
    return found;
  if (const double rate_hz = rigAsLogged(*playback_).imu.value().rate_hz;
      rate_hz != rig.imu->rate_hz) {
    found.push_back(inputWarning(
        "imu_rate", log,
        fmt::format("the IMU runs at {:.4g} Hz, not at the rig's {:g} Hz. Its filter is "
                    "designed for the log here, but for the rig on board: correct the "
                    "rig before you export it",
                    rate_hz, rig.imu->rate_hz)));
  }
  return found;
}

FrameReport Runner::step(const Resources& resources, const Executor& decoder) {
  if (!has_images_) restoreImages(decoder);
  Frame frame(last_images_.size());
  std::vector<Findings> skipped(frame.size());
  decoder.forEach(frame.size(), [&](std::size_t i) {
    frame[i] = playback_->readImage(next_frame_, i, skipped[i]);
  });
  Nanoseconds latest = playback_->frameTime(next_frame_);
  for (std::size_t i = 0; i < frame.size(); ++i) {
    for (const Finding& notice : skipped[i]) addOrCount(notices_, notice);
    if (!frame[i].image) continue;
    latest = std::max(latest, frame[i].time.value() + playback_->rig().cameras[i].time_offset);
  }
  readAhead(latest + estimator_.imuLead());
  imu_.feed(estimator_, latest);
  const std::size_t number = next_frame_++;
  const Resources frame_resources = withLogTime(resources, playback_->frameSeconds(number));
  const double before_ms = threadCpuMs();
  *report_ = estimator_.addFrame(frame, frame_resources, std::move(*report_));
  cpu_ms_ += threadCpuMs() - before_ms;
  // Return a copy, since the caller may keep thousands and a copy's vectors have no spare capacity.
  FrameReport report = *report_;
  report_->map_keyframe.reset();
  for (std::size_t i = 0; i < frame.size(); ++i) {
    if (report.cameras[i].has_image) last_images_[i] = number;
  }
  if (report.state) ++poses_;
  if (finished()) checkPoseCount();
  return report;
}

void Runner::checkPoseCount() {
  // In a short log, the start alone takes half of the frames.
  const double length_s = playback_->frameSeconds(next_frame_ - 1) - playback_->frameSeconds(0);
  if (poses_ == 0 || 2 * poses_ >= next_frame_ || length_s <= 2.5 * loaded_.start.duration_s)
    return;
  notices_.push_back(inputWarning(
      "few_poses", {playback_->log().index().name},
      fmt::format(
          "only {} of {} frames have a pose, so the figures say little. See the events for why",
          poses_, next_frame_)));
}

void Runner::readAhead(Nanoseconds until) {
  if (read_until_ >= until + kImuPatience) return;
  const Nanoseconds from = std::exchange(read_until_, until + 2 * kImuPatience);
  const Log& log = playback_->log();
  for (const ImuSample& sample : log.readImu(from, read_until_)) imu_.push(sample);
  // The estimator keeps these until a frame reaches them.
  for (const RangeSample& sample : log.read(StreamKind::kRange, from, read_until_).ranges)
    estimator_.addRange(sample);
  for (const PressureSample& sample : log.read(StreamKind::kBarometer, from, read_until_).pressures)
    estimator_.addPressure(sample);
  for (const AttitudeSample& sample : log.read(StreamKind::kAttitude, from, read_until_).attitudes)
    estimator_.addAttitude(sample);
}

Runner Runner::checkpoint() const {
  Runner copy = *this;
  for (std::size_t camera = 0; camera < last_images_.size(); ++camera)
    copy.estimator_.setLastImage(camera, nullptr);
  copy.has_images_ = false;
  return copy;
}

void Runner::restoreImages(const Executor& executor) {
  executor.forEach(last_images_.size(), [&](std::size_t camera) {
    Findings ignored;
    if (const std::optional<std::size_t> frame = last_images_[camera])
      estimator_.setLastImage(camera, playback_->readImage(*frame, camera, ignored).image.get());
  });
  has_images_ = true;
}

}  // namespace boresight
