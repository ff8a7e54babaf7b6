#include "estimator/estimator.h"

#include <algorithm>
#include <variant>

#include "core/onboard/readiness.h"
#include "estimator/backend/smoother_backend.h"
#include "estimator/backend/stereo_backend.h"
#include "estimator/filter/output_filter.h"
#include "estimator/flat_field_scheduler.h"
#include "estimator/frontend/frontend.h"
#include "estimator/pipeline/blank_report.h"
#include "estimator/pipeline/camera_timeline.h"
#include "estimator/pipeline/frame_diagnostics.h"
#include "estimator/pipeline/keyframe.h"
#include "estimator/pipeline/sensor_fault_log.h"

namespace boresight {
namespace {

/// The IMU counts as absent if it has no sample this close to a frame.
constexpr Nanoseconds kImuReach = kSecond / 10;
/// How long before a frame the IMU's samples are kept, so that its exposures can move to their
/// refined times.
constexpr Nanoseconds kImuHistory = kSecond;

template <Backend... Kinds>
using OneOf = std::variant<Kinds...>;
using AnyBackend = OneOf<SmootherBackend, StereoBackend>;

AnyBackend makeBackend(const Rig& rig, const Params& params) {
  if (params.stages.backend == BackendKind::kSmoother) return SmootherBackend();
  return StereoBackend(fliesWithImu(rig, params));
}

void checkStages(const Rig& rig, const Params& params, EstimatorMode mode) {
  if (const std::optional<RigFault> fault = findBackendFault(rig, params);
      fault && mode == EstimatorMode::kOdometry) {
    throw Error({}, "the rig cannot be flown: " + fault->cause, fault->remedy);
  }
  if (params.stages.frontend == FrontendKind::kLearned && !params.keypoint_network)
    throw Error({}, "the learned front end has no network",
                "Pass the parameters through loadNetworks, or set their keypoint_network");
}

}  // namespace

class Estimator::Pipeline {
 public:
  Pipeline(const Rig& rig, const Params& initial, EstimatorMode mode)
      : params(initial),
        imu(rig.imu, initial),
        frontend(rig),
        aids{RangeAid(rig.body_from_range_finder.value_or(
                 rig.cameras.empty() ? Pose{} : rig.cameras.front().body_from_camera)),
             BaroAid(rig.imu.value_or(Imu{}).airframe_from_imu),
             {}},
        output(rig, initial),
        rig_(std::make_shared<const Rig>(rig)),
        mode_(mode),
        calibration_(rig_, initial),
        timeline_(rig_),
        backend_(makeBackend(rig, initial)) {}

  [[nodiscard]] bool usesImu() const {
    return mode_ == EstimatorMode::kTrackOnly || fliesWithImu(*rig_, params);
  }

  [[nodiscard]] Nanoseconds imuLead() const {
    if (mode_ == EstimatorMode::kTrackOnly || !usesImu()) return imu.lead();
    const StampTerms now{timeline_.elapsedS()};
    Nanoseconds latest = -kMaxTime;
    for (std::size_t i = 0; i < rig_->cameras.size(); ++i) {
      const Exposure exposure = calibration_.exposure(i, 0, now);
      latest = std::max(latest, exposure.time + std::max(shutterReach(exposure.shutter.readout_s),
                                                         imu.screenLead()));
    }
    if (!running() && params.calibration.enabled)
      latest += fromSeconds(1e-3 * params.calibration.max_offset_ms);
    return imu.lead() + std::max<Nanoseconds>(latest, 0);
  }

  void setParams(const Params& next) {
    if (next.stages != params.stages || next.keypoint_network != params.keypoint_network)
      checkStages(*rig_, next, mode_);
    imu.setParams(next);
    calibration_.setParams(next);
    output.setParams(next);
    if (next.stages.backend != params.stages.backend ||
        fliesWithImu(*rig_, next) != fliesWithImu(*rig_, params)) {
      backend_ = makeBackend(*rig_, next);
      state_ = {state_.world_from_body, Vector3d::Zero(), {}};
    }
    if (!next.loop.enabled) keyframes_ = {};
    params = next;
  }

  /// A fresh pipeline that inherits only this one's pose and count of resets.
  [[nodiscard]] std::unique_ptr<Pipeline> successor() const {
    auto next = std::make_unique<Pipeline>(*rig_, params, mode_);
    next->state_.world_from_body = state_.world_from_body;
    next->last_good_ = last_good_;
    next->resets_ = resets_;
    return next;
  }

  /// Runs one frame through all stages. `report` must be blank.
  void process(const Frame& frame, const Resources& resources, FrameReport& report) {
    report.stamp = timeline_.checkedStamp(frame);
    StageTimer timer(resources, report.times);
    const std::span<const ImuSample> raw = imu.flush();
    timer.lap(Stage::kConditioning);

    Measurements& measured = lists_->measured;
    measured.clear();
    timeline_.timeFrame(frame, report.stamp, calibration_, measured);
    imu.conditioned().forEachStep(timeline_.lastTime().value_or(measured.time), measured.time,
                                  [&](const ImuStep& step) { measured.steps.push_back(step); });
    report.imu_gap_s = imu.longestGapS(measured.steps);
    report.imu = imu.takeStrain(measured.steps);
    const NavState predicted = carryForward(measured);
    placeCameras(predicted, measured);
    timeline_.predict(
        frame, measured,
        knowsMotion(measured.time) ? std::optional(predicted.world_from_body) : std::nullopt,
        running(), lists_->predictions);
    frontend.process(frame, lists_->predictions, params, resources.executor, timer, report.cameras);

    state_ = predicted;
    if (mode_ == EstimatorMode::kTrackOnly) {
      report.status = Status::kTrackOnly;
      stampReport(measured.time, report);
    } else {
      estimate(measured, report, resources.executor, timer);
    }
    timeline_.remember(measured, report.cameras, calibration_, state_.world_from_body, running());
    imu.forgetBefore(oldestTime(measured.time) - kImuHistory);
    timer.lap(Stage::kSolving);
    if (mode_ == EstimatorMode::kOdometry && usesImu()) writeOutput(raw, measured.steps, report);
    timer.lap(Stage::kOutput);
    diagnostics_.tell(resources.diagnostics, report);
  }

  Params params;
  ImuFeed imu;
  Frontend frontend;
  AidSensors aids;
  FlatFieldScheduler flat_field;
  OutputFilter output;

 private:
  /// These are filled anew in every frame, and kept only to save allocating them.
  struct Lists {
    Measurements measured;
    std::vector<CameraPrediction> predictions;
    std::vector<Observation> latest;
    std::vector<TrackFeedback> feedback;
  };

  [[nodiscard]] bool running() const {
    return std::visit([](const auto& backend) { return backend.running(); }, backend_);
  }

  /// The time of the oldest frame that may still be optimised. Its exposures must be retimed with
  /// the others: frames linearised at different time offsets would make the offset seem observable.
  [[nodiscard]] Nanoseconds oldestTime(Nanoseconds now) const {
    if (!running()) return now - fromSeconds(1.5 * params.start.duration_s);
    const auto* smoother = std::get_if<SmootherBackend>(&backend_);
    return smoother != nullptr ? smoother->oldestTime().value() : now;
  }

  /// Stereo odometry alone predicts from its own last step, once it has made one.
  [[nodiscard]] std::optional<Pose> visualGuess(Nanoseconds time) const {
    return usesImu() ? std::nullopt : std::get<StereoBackend>(backend_).extrapolate(time);
  }

  [[nodiscard]] bool knowsMotion(Nanoseconds time) const {
    return usesImu() ? rig_->body == BodyFrame::kImu && imu.conditioned().reaches(time, kImuReach)
                     : visualGuess(time).has_value();
  }

  /// Propagates the state to the frame's time. While no back end runs only the attitude is
  /// propagated, so that a restart keeps the heading.
  [[nodiscard]] NavState carryForward(const Measurements& measured) const {
    if (!usesImu())
      return {visualGuess(measured.time).value_or(state_.world_from_body), state_.velocity, {}};
    NavState next = predictState(state_, measured.steps);
    if (running()) return next;
    return {{next.world_from_body.rotation, state_.world_from_body.translation},
            Vector3d::Zero(),
            state_.bias};
  }

  void placeCameras(const NavState& state, Measurements& measured) const {
    for (Exposure& exposure : measured.exposures) {
      if (usesImu()) {
        exposure.place(imu.conditioned(), measured.time, state);
      } else {
        const PoseError rate = std::get<StereoBackend>(backend_).rate();
        exposure.place(measured.time, rate.head<3>(), rate.tail<3>());
      }
    }
  }

  void estimate(Measurements& measured, FrameReport& report, const Executor& executor,
                StageTimer& timer) {
    std::vector<Observation>& latest = lists_->latest;
    frontend.listObservations(latest);
    std::ranges::copy_if(
        latest, std::back_inserter(measured.observations),
        [&](const Observation& seen) { return report.cameras[seen.camera].has_image; });
    frontend.listFixedFeatures(measured.withdrawn);
    lists_->feedback.clear();
    const bool was_running = running();
    BackendFrame frame{measured,
                       latest,
                       params,
                       imu.noise(),
                       imu,
                       imu.conditioned().reaches(measured.time, kImuReach),
                       aids,
                       calibration_,
                       state_,
                       last_good_.has_value(),
                       executor,
                       timer,
                       lists_->feedback};
    std::visit([&](auto& backend) { backend.update(frame, report); }, backend_);
    frontend.absorb(lists_->feedback, report.cameras);
    if (report.status == Status::kDiverged) state_ = {last_good_.value(), Vector3d::Zero(), {}};
    if (report.state) {
      if (!was_running && last_good_) ++resets_;
      state_ = *report.state;
      last_good_ = state_.world_from_body;
    }
    sensor_faults_.note(report);
    if (!report.state && report.reason != kGathering)
      report.reason += sensor_faults_.describe(*rig_);
    stampReport(measured.time, report);
    shareCalibration(report);
    if (params.loop.enabled)
      report.map_keyframe =
          keyframes_.update(measured, report, frontend,
                            usesImu() ? std::optional(imu.noise()) : std::nullopt, params.loop);
  }

  /// Keeps the reports' times strictly increasing. A start that finds the cameras' clock ahead
  /// moves the frames back in time, so its first poses are withheld.
  void stampReport(Nanoseconds time, FrameReport& report) {
    report.time = reported_ = std::max(time, reported_ + 1);
    report.resets = resets_;
    if (report.time == time || !report.state) return;
    report.state.reset();
    report.covariance.reset();
    report.status = Status::kStarting;
    report.reason = kGathering;
  }

  void shareCalibration(FrameReport& report) {
    if (std::exchange(lens_revision_, calibration_.revision()) != calibration_.revision()) {
      for (std::size_t i = 0; i < rig_->cameras.size(); ++i)
        frontend.setLens(i, calibration_.lens(i));
    }
    for (std::size_t i = 0; i < calibration_.refined().size(); ++i)
      report.cameras[i].refined = calibration_.refined()[i];
    const auto& [radial_px, gyro_gain] = calibration_.unstatedErrors();
    for (std::size_t i = 0; i < radial_px.size(); ++i)
      report.cameras[i].radial_error_px = radial_px[i];
    report.gyro_gain_error = gyro_gain;
  }

  /// Fills in what the aircraft acts on: the IMU-rate poses and the flat-field decision.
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

  std::shared_ptr<const Rig> rig_;
  EstimatorMode mode_;
  RigCalibration calibration_;
  /// The calibration's revision when the front end's lenses were last updated.
  std::size_t lens_revision_ = 0;
  Nanoseconds reported_ = -kMaxTime;
  NavState state_;
  std::optional<Pose> last_good_;  ///< Empty until the first start.
  std::uint32_t resets_ = 0;
  CameraTimeline timeline_;
  SensorFaultLog sensor_faults_;
  FrameDiagnostics diagnostics_;
  AnyBackend backend_;
  KeyframeMaker keyframes_;
  WorkingMemory<Lists> lists_;
};

Estimator::Estimator(const Rig& rig, const Params& params, EstimatorMode mode) {
  checkStages(rig, params, mode);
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

bool Estimator::usesImu() const { return pipeline_->usesImu(); }

Nanoseconds Estimator::imuLead() const { return pipeline_->imuLead(); }

void Estimator::addRange(const RangeSample& sample) { pipeline_->aids.range.add(sample); }

void Estimator::addPressure(const PressureSample& sample) { pipeline_->aids.barometer.add(sample); }

void Estimator::addAttitude(const AttitudeSample& sample) { pipeline_->aids.heading.add(sample); }

void Estimator::requestFlatField() { pipeline_->flat_field.request(); }

FrameReport Estimator::addFrame(const Frame& frame, const Resources& resources, FrameReport used) {
  FrameReport report = blankReport(std::move(used), frame.size());
  pipeline_->process(frame, resources, report);
  return report;
}

void Estimator::setParams(const Params& params) { pipeline_->setParams(params); }

void Estimator::resetClock() { pipeline_ = pipeline_->successor(); }

void Estimator::setLastImage(std::size_t camera, const Image* image) {
  pipeline_->frontend.setLastImage(camera, image, pipeline_->params);
}

}  // namespace boresight
