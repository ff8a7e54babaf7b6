#include "estimator/estimator.h"

#include <algorithm>

#include <fmt/core.h>

#include "estimator/conditioning/baro_aid.h"
#include "estimator/conditioning/heading_aid.h"
#include "estimator/conditioning/imu_feed.h"
#include "estimator/conditioning/imu_watch.h"
#include "estimator/conditioning/range_aid.h"
#include "estimator/filter/output_filter.h"
#include "estimator/flat_field_scheduler.h"
#include "estimator/frontend/patch_frontend.h"
#include "estimator/health.h"
#include "estimator/smoother/smoother.h"
#include "estimator/start/ground_start.h"
#include "estimator/start/rest_monitor.h"
#include "estimator/start/starter.h"

namespace boresight {
namespace {

/// With no sample this near a frame, the IMU is not there.
constexpr Nanoseconds kImuReach = kSecond / 10;
constexpr double kHighestLegsM = 3.0;
constexpr Nanoseconds kLongestPause = kSecond / 2;

}  // namespace

class Estimator::Pipeline {
 public:
  Pipeline(const Rig& rig, const Params& initial, EstimatorMode mode)
      : params(initial),
        imu(rig.imu, initial.prefilter),
        frontend(rig),
        range(rig.body_from_range_finder.value_or(
            rig.cameras.empty() ? Pose{} : rig.cameras.front().body_from_camera)),
        barometer(rig.imu.value_or(Imu{}).airframe_from_imu),
        output(rig, initial),
        rig_(std::make_shared<const Rig>(rig)),
        mode_(mode),
        exposures_(rig.cameras.size()) {}

  FrameReport process(const Frame& frame, const Resources& resources) {
    FrameReport report;
    report.time = checkedTime(frame);
    StageTimer timer(resources, report.times);
    const std::vector<ImuSample> raw = imu.flush();
    timer.lap(Stage::kConditioning);
    Measurements measured{
        report.time, imu.conditioned().steps(time_.value_or(report.time), report.time), {}, {}};
    report.imu_gap_s = imu.longestGapS(measured.steps);
    report.imu = imu_watch_.update(raw, measured.steps);
    const NavState predicted = carryForward(measured.steps);
    measured.body_from_camera = camerasAtExposure(frame, report.time, predicted);
    const std::vector<CameraPrediction> predictions = predictCameras(frame, measured, predicted);
    report.cameras = frontend.process(frame, predictions, params, resources.executor, timer);

    state_ = predicted;
    if (mode_ == EstimatorMode::kTrackOnly) {
      report.status = Status::kTrackOnly;
    } else {
      const std::vector<Observation> latest = frontend.observations();
      std::ranges::copy_if(
          latest, std::back_inserter(measured.observations),
          [&](const Observation& seen) { return report.cameras[seen.camera].has_image; });

      rest_.update(measured, latest, smoother_ ? &state_ : nullptr, params);
      addAids(measured, report);
      timer.lap(Stage::kConditioning);
      if (smoother_) {
        smooth(measured, report, timer);
      } else {
        start(measured, report);
      }
    }
    for (std::size_t i = 0; i < frame.size(); ++i) {
      if (report.cameras[i].has_image)
        exposures_[i] = {report.time, state_.world_from_body * predictions[i].body_from_camera,
                         smoother_.has_value()};
    }
    time_ = report.time;
    imu.forgetBefore(report.time);
    timer.lap(Stage::kSolving);
    if (mode_ == EstimatorMode::kOdometry) writeOutput(raw, measured.steps, report);
    timer.lap(Stage::kOutput);
    return report;
  }

  Params params;
  ImuFeed imu;
  PatchFrontend frontend;
  RangeAid range;
  BaroAid barometer;
  HeadingAid heading;
  FlatFieldScheduler flat_field;
  OutputFilter output;

 private:
  /// Where a camera was at its last image.
  struct Exposure {
    Nanoseconds time = -kMaxTime;
    Pose world_from_camera;
    bool has_position = false;
  };

  [[nodiscard]] Nanoseconds checkedTime(const Frame& frame) const {
    const Place place{"frame"};
    if (frame.size() != rig_->cameras.size()) {
      throw Error(place,
                  fmt::format("{} entries for {} cameras", frame.size(), rig_->cameras.size()),
                  "Give one for each camera, empty if it took no image");
    }
    std::optional<Nanoseconds> earliest;
    for (std::size_t i = 0; i < frame.size(); ++i) {
      const Camera& camera = rig_->cameras[i];
      const Image* image = frame[i].image.get();
      if (!frame[i].time && image != nullptr)
        throw Error(place, "the image of " + camera.name + " has no time", "Stamp it");
      if (!frame[i].time) continue;
      earliest =
          std::min(earliest.value_or(2 * kMaxTime), frame[i].time.value() + camera.time_offset);
      if (image != nullptr &&
          (image->width != camera.width || image->height != camera.height ||
           std::ssize(image->pixels) != std::ptrdiff_t{camera.width} * camera.height)) {
        throw Error(
            place,
            fmt::format("the image of {} is {} x {}", camera.name, image->width, image->height),
            fmt::format("Give it at the rig's {} x {}", camera.width, camera.height));
      }
    }
    if (!earliest || (time_ && *earliest <= *time_))
      throw Error(place, "it is not later than the frame before",
                  "Add frames in the order of time");
    return *earliest;
  }

  [[nodiscard]] ImuNoise noise() const {
    const ImuNoise stated = rig_->imu.value_or(Imu{}).noise;
    return {stated.gyro * params.imu.gyro_noise_scale, stated.accel * params.imu.accel_noise_scale,
            stated.gyro_walk * params.imu.gyro_walk_scale,
            stated.accel_walk * params.imu.accel_walk_scale};
  }

  /// Without a smoother only the attitude goes on, so that a restart keeps the heading.
  [[nodiscard]] NavState carryForward(std::span<const ImuStep> steps) const {
    Preintegration motion(state_.bias, noise());
    motion.integrate(steps);
    NavState next = motion.predict(state_);
    if (smoother_) return next;
    return {{next.world_from_body.rotation, state_.world_from_body.translation},
            Vector3d::Zero(),
            state_.bias};
  }

  [[nodiscard]] std::vector<Pose> camerasAtExposure(const Frame& frame, Nanoseconds time,
                                                    const NavState& state) const {
    std::vector<Pose> poses;
    for (std::size_t i = 0; i < frame.size(); ++i) {
      const Camera& camera = rig_->cameras[i];
      const Nanoseconds exposure = frame[i].time ? *frame[i].time + camera.time_offset : time;
      const Pose body_from_later{
          gyroRotation(imu.conditioned(), time, exposure, state.bias.gyro),
          state.world_from_body.rotation.conjugate() * state.velocity * toSeconds(exposure - time)};
      poses.push_back(body_from_later * camera.body_from_camera);
    }
    return poses;
  }

  [[nodiscard]] std::vector<CameraPrediction> predictCameras(const Frame& frame,
                                                             const Measurements& measured,
                                                             const NavState& state) const {
    const Nanoseconds time = measured.time;
    const bool has_imu =
        rig_->body == BodyFrame::kImu && imu.conditioned().reaches(time, kImuReach);
    std::vector<CameraPrediction> predictions(frame.size());
    for (std::size_t i = 0; i < frame.size(); ++i) {
      CameraPrediction& prediction = predictions[i];
      prediction.body_from_camera =
          measured.body_from_camera[i] * (smoother_ ? smoother_->cameraCorrection(i) : Pose{});
      prediction.stopped = !frame[i].image && time - exposures_[i].time > kLongestPause;
      if (!frame[i].image || !has_imu) continue;

      prediction.now_from_before = (state.world_from_body * prediction.body_from_camera).inverse() *
                                   exposures_[i].world_from_camera;
      prediction.has_translation = smoother_ && exposures_[i].has_position;
      if (!prediction.has_translation) prediction.now_from_before->translation.setZero();
    }
    return predictions;
  }

  void addAids(Measurements& measured, FrameReport& report) {
    const RecentMotion motion{measured.time, state_, smoother_.has_value(), &imu.conditioned()};
    report.range = range.update(motion, params.range, measured);
    report.barometer = barometer.update(motion, params, measured);
    report.heading = heading.update(motion, params.heading, measured);
  }

  /// What the aircraft acts on: the state at the IMU's rate, and when to close the shutter.
  void writeOutput(std::span<const ImuSample> raw, std::span<const ImuStep> steps,
                   FrameReport& report) {
    output.correct(report, imu.lead() + fromSeconds(params.ekf.latency_s));
    for (const ImuSample& sample : raw) {
      if (const std::optional<NavState> state = output.addImu(sample))
        report.output.push_back({sample.time, state->world_from_body});
    }
    report.output_correction = output.takeCorrections();
    if (std::ranges::count(rig_->cameras, Modality::kThermal, &Camera::modality) == 0) return;
    Vector3d rate = Vector3d::Zero();
    for (const ImuStep& step : steps)
      rate += (step.gyro - state_.bias.gyro) / static_cast<double>(steps.size());
    report.flat_field = flat_field.update(
        report.time, report.state ? std::optional(state_.velocity.norm()) : std::nullopt,
        rate.norm(), params.flat_field);
  }

  /// A new start takes up the autopilot's heading, else the one that the gyroscope kept, and the
  /// last position there was.
  [[nodiscard]] Pose placeInWorld(const Window& window,
                                  const std::optional<Quaterniond>& autopilot_turn) const {
    if (!last_good_ && !autopilot_turn) return {};
    const Quaterniond attitude =
        autopilot_turn.value_or(Quaterniond::Identity()) * state_.world_from_body.rotation;
    return {nearestYaw((attitude * window.frames.back().state.world_from_body.rotation.conjugate())
                           .toRotationMatrix()),
            state_.world_from_body.translation};
  }

  void start(const Measurements& measured, FrameReport& report) {
    const bool has_imu = imu.conditioned().reaches(measured.time, kImuReach);
    const bool high_up = report.range.value * range.downwardShare(measured.steps) > kHighestLegsM;
    const bool on_ground =
        has_imu && params.start.on_ground && !last_good_ && rest_.seemsAtRest() && !high_up;
    if (!on_ground) ground_start_ = {};
    if (on_ground || !has_imu) starter_ = {};
    if (!has_imu) {
      report.reason =
          "no IMU samples near this frame; check that the camera and the IMU are on one clock";
      return;
    }
    std::optional<Window> window = on_ground ? ground_start_.update(measured, params, noise())
                                             : starter_.update(measured, params, noise());
    if (!window) {
      report.reason = on_ground ? "averaging the IMU on the ground" : starter_.reason();
      return;
    }
    const std::optional<Quaterniond> autopilot_turn = heading.startTurn(measured.time);
    const Pose world_from_window = placeInWorld(*window, autopilot_turn);
    report.status = window->frames.back().at_rest ? Status::kAtRest : Status::kTracking;
    report.keyframe = true;
    smoother_.emplace(std::move(*window), world_from_window, noise());
    starter_ = {};
    health_ = HealthMonitor(measured.time);
    rest_.standAt(on_ground ? std::optional(world_from_window.translation) : std::nullopt);
    range.restart();
    barometer.restart();
    heading.restart(autopilot_turn.has_value());
    publish(report);
  }

  void smooth(const Measurements& measured, FrameReport& report, StageTimer& timer) {
    const SmootherResult result =
        smoother_.value().update(measured, state_, params, noise(), timer);
    const HealthMonitor::Verdict verdict =
        health_.judge(measured.time, smoother_.value().state(), result, params);
    if (!verdict.divergence.empty()) {
      smoother_.reset();
      state_ = {last_good_.value(), Vector3d::Zero(), {}};
      report.status = Status::kDiverged;
      report.reason = verdict.divergence;
      return;
    }
    frontend.absorb(result.review.feedback, report.cameras);
    report.status = result.at_rest ? Status::kAtRest : Status::kTracking;
    if (verdict.coasting) report.status = Status::kCoasting;
    report.keyframe = result.keyframe;
    report.reprojection_px = result.review.rms_px;
    report.parallax_deg = result.review.parallax_rad / kDegree;
    report.noise_check = result.noise_check;
    publish(report);
  }

  void publish(FrameReport& report) {
    state_ = smoother_.value().state();
    last_good_ = state_.world_from_body;
    report.state = state_;
    report.landmarks = smoother_.value().landmarks();
  }

  std::shared_ptr<const Rig> rig_;
  EstimatorMode mode_;
  std::optional<Nanoseconds> time_;
  NavState state_;
  std::optional<Pose> last_good_;  ///< Empty until the first start.
  std::vector<Exposure> exposures_;
  ImuWatch imu_watch_;
  RestMonitor rest_;
  GroundStart ground_start_;
  Starter starter_;
  std::optional<Smoother> smoother_;
  HealthMonitor health_;
};

Estimator::Estimator(const Rig& rig, const Params& params, EstimatorMode mode) {
  if (const std::optional<RigFault> fault = findFlightFault(rig);
      fault && mode == EstimatorMode::kOdometry) {
    throw Error({}, "the rig cannot be flown: " + fault->cause, fault->remedy);
  }
  pipeline_ = std::make_unique<Pipeline>(rig, params, mode);
}

Estimator::Estimator(const Estimator& other)
    : pipeline_(std::make_unique<Pipeline>(*other.pipeline_)) {}
Estimator::Estimator(Estimator&& other) noexcept = default;
Estimator::~Estimator() = default;

Estimator& Estimator::operator=(Estimator other) noexcept {
  pipeline_ = std::move(other.pipeline_);
  return *this;
}

bool Estimator::addImu(const ImuSample& sample) { return pipeline_->imu.add(sample); }

Nanoseconds Estimator::imuLead() const { return pipeline_->imu.lead(); }

void Estimator::addRange(const RangeSample& sample) { pipeline_->range.add(sample); }

void Estimator::addPressure(const PressureSample& sample) { pipeline_->barometer.add(sample); }

void Estimator::addAttitude(const AttitudeSample& sample) { pipeline_->heading.add(sample); }

void Estimator::requestFlatField() { pipeline_->flat_field.request(); }

FrameReport Estimator::addFrame(const Frame& frame, const Resources& resources) {
  return pipeline_->process(frame, resources);
}

void Estimator::setParams(const Params& params) {
  pipeline_->imu.setParams(params.prefilter);
  pipeline_->output.setParams(params);
  pipeline_->params = params;
}

void Estimator::setLastImage(std::size_t camera, const Image* image) {
  pipeline_->frontend.setLastImage(camera, image, pipeline_->params);
}

}  // namespace boresight
