#include "workbench/batch/flight_calibration.h"

#include <map>
#include <set>

#include "calib/camera/lens_fit.h"
#include "calib/inertial/motion_cost.h"
#include "core/base/statistics.h"
#include "core/rig/overlay.h"
#include "workbench/batch/batch_passes.h"
#include "workbench/batch/flight_findings.h"
#include "workbench/batch/lens_fold.h"

namespace boresight {
namespace {

using Eigen::MatrixXd;

Excitation excitationOf(const Batch& batch) {
  Eigen::Matrix4d turns = Eigen::Matrix4d::Zero();
  Vector3d pushes = Vector3d::Zero();
  for (std::size_t i = 1; i < batch.frames.size(); ++i) {
    if (!batch.frames[i].linked) continue;
    const NavState& before = batch.frames[i - 1].state;
    const NavState& now = batch.frames[i].state;
    const double step_s = toSeconds(batch.frames[i].time - batch.frames[i - 1].time);
    const Quaterniond back = before.world_from_body.rotation.conjugate();
    const Eigen::Vector4d rate =
        (logRotation(back * now.world_from_body.rotation) / step_s).homogeneous();
    turns += step_s * rate * rate.transpose();
    pushes += (back * (now.velocity - before.velocity)).cwiseAbs2() / step_s;
  }
  const double length_s = std::max(turns(3, 3), 1e-9);
  turns /= length_s;
  return {turns.topLeftCorner<3, 3>() - turns.col(3).head<3>() * turns.row(3).head<3>(),
          (pushes / length_s).cwiseSqrt()};
}

/// The density of the white noise that would scatter the accelerometer's samples as they are.
double scatterDensity(const Batch& batch) {
  double sum = 0.0;
  double count = 1.0;
  for (std::size_t i = 1; i < batch.frames.size(); ++i) {
    const BatchFrame& frame = batch.frames[i];
    if (!frame.linked) continue;
    // A step is the mean of two samples, so steps two apart have none in common.
    const std::vector<ImuStep> steps =
        batch.steps(frame.flight, batch.frames[i - 1].time, frame.time);
    for (std::size_t k = 2; k < steps.size(); ++k, count += 1.0)
      sum += (steps[k].accel - steps[k - 2].accel).squaredNorm() / 3.0 * steps[k].gap_s;
  }
  return std::sqrt(sum / count);
}

/// The pairs of cameras that see the same landmarks.
std::vector<std::pair<std::size_t, std::size_t>> pairsOf(const Batch& batch) {
  constexpr std::size_t kFewestShared = 20;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> counts;
  for (const BatchLandmark& landmark : batch.landmarks) {
    std::set<std::size_t> cameras;
    for (const BatchObservation& seen : landmark.observations) {
      if (seen.used && !seen.revisit) cameras.insert(batch.views[seen.view].camera);
    }
    for (const std::size_t first : cameras) {
      for (auto second = cameras.upper_bound(first); second != cameras.end(); ++second)
        ++counts[{first, *second}];
    }
  }
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  for (const auto& [pair, count] : counts) {
    if (count >= kFewestShared) pairs.push_back(pair);
  }
  return pairs;
}

/// The steps from a solved batch to a calibration.
class Conclusion {
 public:
  Conclusion(RoughBatch& solved, FlightCalibration& result)
      : batch_(&solved.batch),
        result_(&result),
        stated_(solved.stated),
        placed_(!findFlightFault(solved.stated)) {
    for (std::size_t i = 0; i < stated_.cameras.size(); ++i) {
      Camera& camera = stated_.cameras[i];
      result.cameras.push_back({camera, camera});
      if (camera.lens) camera.lens = refittedLens(camera, batch_->cameras[i].lens.model);
    }
  }

  /// The rig's cameras, if they can be flown.
  [[nodiscard]] std::span<const Camera> flyable() const {
    return placed_ ? std::span(stated_.cameras) : std::span<const Camera>();
  }

  /// False if the solution has no valid lens.
  bool judge(const MatrixXd& covariance) {
    Batch folded = *batch_;
    const double depth_m = 1.0 / folded.usualInverseDepth();
    for (std::size_t i = 0; i < folded.cameras.size(); ++i) {
      const LensFold fold = foldRadialShapes(folded, i);
      if (!lensOf(folded.cameras[i].lens)) return false;
      result_->cameras[i].model_error_px = fold.left_px;
      const MatrixXd own = fold.cameraCovariance(covariance, blockStart(folded, i));
      result_->cameras[i].judged =
          judgeCamera(folded.cameras[i], own, stated_.cameras[i], placed_, depth_m);
    }
    for (const auto& [first, second] : pairsOf(folded))
      result_->pairs.push_back(judgePair(folded, covariance, stated_, first, second));
    result_->gyro_matrix = folded.gyro_matrix;
    result_->accel_matrix = folded.accel_matrix;
    std::tie(result_->gyro_deviations, result_->accel_deviations) =
        matricesOf(covariance.diagonal().tail<15>().cwiseSqrt());
    result_->accel_scale = judgeAccelScale(folded, covariance);
    result_->gyro_axes = judgeGyroAxes(folded, covariance);
    result_->accel_axes = judgeAccelAxes(folded, covariance);
    result_->matrices_taken =
        result_->accel_scale.significant || matricesChanged(folded, covariance);
    return true;
  }

  /// Holds what the flight leaves unobservable at the rig's values, and solves the rest again.
  void holdUnobserved(const Progress& progress) {
    if (!result_->matrices_taken)
      batch_->gyro_gain_priors = batch_->accel_gain_priors = Vector3d::Constant(kUsualImuScale);
    if (!result_->accel_scale.significant) batch_->accel_scale_prior = 0.0;
    for (std::size_t i = 0; i < batch_->cameras.size(); ++i) {
      BatchCameraPrior& prior = batch_->priors[i];
      const std::vector<int>& held = held_.emplace_back(partsToHold(i));
      if (held.empty()) continue;
      Camera stated = stated_.cameras[i];
      if (!stated.lens) stated.lens = lensOf(prior.centre.lens);
      const Eigen::VectorXd to_rig = prior.centre.stepTo(BatchCamera(stated));
      Eigen::VectorXd step = Eigen::VectorXd::Zero(to_rig.size());
      for (const int part : held) {
        step[part] = to_rig[part];
        prior.weight.row(part) = Eigen::RowVectorXd::Unit(step.size(), part) /
                                 (1e-3 * result_->cameras[i].judged.deviations[part]);
      }
      prior.centre.move(step);
    }
    BatchProblem(*batch_, {}).solve(8, progress);
  }

  /// If the rig does not take the IMU's matrices, its cameras are solved again without them. Call
  /// it after `takePaths`, since the paths are better with them.
  void holdMatrices(const Progress& progress) {
    batch_->matrices_held = !result_->matrices_taken;
    if (batch_->matrices_held) BatchProblem(*batch_, {}).solve(8, progress);
  }

  void takePaths(const BatchStatistics::Uncertainty& uncertainty) {
    for (std::size_t i = 0; i < batch_->flights.size(); ++i) {
      const BatchFlight& flight = batch_->flights[i];
      result_->paths.push_back({flight.name, batch_->trajectory(i), uncertainty.path_m[i],
                                flight.stamps.size(), flight.restarts, flight.revisits});
    }
    for (std::size_t i = 1; i < batch_->frames.size(); ++i) {
      const BatchFrame& frame = batch_->frames[i];
      if (!frame.linked && batch_->frames[i - 1].flight == frame.flight)
        ++result_->paths[frame.flight].breaks;
    }
  }

  void takeValues(const BatchStatistics::Uncertainty& uncertainty) {
    result_->imu = imuOfBatch(stated_.imu.value(), *batch_);
    if (result_->matrices_taken)
      result_->imu.correction.value().gyro_deviation = result_->gyro_deviations.maxCoeff();
    result_->noise = batch_->noise;
    result_->noise_shares = uncertainty.noise_shares;
    result_->accel_excess =
        batch_->noise.accel / std::max(batch_->stated_noise.accel, scatterDensity(*batch_));
    result_->shake_rad = batch_->shake_rad;
    result_->excitation = excitationOf(*batch_);
    result_->has_metric_depth =
        !result_->pairs.empty() ||
        std::ranges::any_of(batch_->landmarks, [](const BatchLandmark& landmark) {
          return std::ranges::any_of(landmark.observations, [](const BatchObservation& seen) {
            return seen.range.has_value();
          });
        });
    const FeatureErrors errors = featureErrors(*batch_);
    // Flights follow each other on the time axis.
    std::vector<double> starts_s{0.0};
    for (const BatchFlight& flight : batch_->flights)
      starts_s.push_back(starts_s.back() + toSeconds(flight.stamps.back() - flight.stamps.front()));
    for (std::size_t i = 0; i < batch_->views.size(); ++i) {
      const BatchView& view = batch_->views[i];
      const BatchFrame& frame = batch_->frames[view.frame];
      FlightCamera& camera = result_->cameras[view.camera];
      const double time_s =
          starts_s[frame.flight] + toSeconds(frame.time - batch_->flights[frame.flight].origin);
      if (3 * errors.views[i].count < view.features) camera.misfits_s.push_back(time_s);
      if (errors.views[i].count == 0) continue;
      ++camera.views;
      camera.errors_px.emplace_back(time_s, errors.views[i].rmsPx());
    }
    for (std::size_t i = 0; i < batch_->cameras.size(); ++i) {
      result_->cameras[i].errors = errors.cameras[i];
      takeCamera(i);
    }
  }

 private:
  /// Holding one camera's pose and not another's would spoil the pose between them.
  [[nodiscard]] bool holdsMount(int part) const {
    const CameraValue value = part < kMountShift ? CameraValue::kRotation : CameraValue::kPosition;
    for (std::size_t i = 0; i < batch_->cameras.size(); ++i) {
      const JudgedCamera& judged = result_->cameras[i].judged;
      if (judged.values[value].significant ||
          judged.deviations[part] < observedBelow(value, batch_->cameras[i]))
        return false;
    }
    return placed_ && !result_->guessed &&
           std::ranges::none_of(result_->pairs, [](const JudgedPair& pair) {
             return pair.baseline.significant || pair.rotation.significant;
           });
  }

  [[nodiscard]] std::vector<int> partsToHold(std::size_t camera) const {
    const JudgedCamera& judged = result_->cameras[camera].judged;
    const auto unseen = [&](CameraValue value) {
      return !judged.values[value].observed && !judged.values[value].significant;
    };
    std::vector<int> parts;
    for (int part = 0; part < kTimeOffsetPart; ++part) {
      if (holdsMount(part)) parts.push_back(part);
    }
    if (placed_ && unseen(CameraValue::kTimeOffset)) parts.push_back(kTimeOffsetPart);
    // A global shutter stays one unless the flight contradicts that.
    if (unseen(CameraValue::kReadout) || (stated_.cameras[camera].readout_s == 0.0 &&
                                          !judged.values[CameraValue::kReadout].significant))
      parts.push_back(kReadoutPart);
    if (!stated_.cameras[camera].lens || judged.lensChanged(&JudgedValue::significant))
      return parts;
    for (int part = kRadialPart; part < batch_->cameras[camera].blockSize(); ++part) {
      const bool centre = part == kLensPart + 2 || part == kLensPart + 3;
      if (unseen(CameraValue::kFocalLength) || (centre && unseen(CameraValue::kPrincipalPoint)))
        parts.push_back(part);
    }
    return parts;
  }

  void takeCamera(std::size_t number) {
    FlightCamera& one = result_->cameras[number];
    foldRadialShapes(*batch_, number);
    const Camera& stated = stated_.cameras[number];
    const Camera solved = batch_->cameras[number].appliedTo(stated);
    const auto held = [&](int first, int count) {
      return std::ranges::count_if(held_[number], [=](int part) {
               return part >= first && part < first + count;
             }) == count;
    };
    // What is held is copied, so that not even its last digit changes.
    const PerCameraValue<bool> kept{{held(kTimeOffsetPart, 1), held(kReadoutPart, 1),
                                     held(kMountTurn, 3), held(kMountShift, 3), held(kLensPart, 2),
                                     held(kLensPart + 2, 2)}};
    Camera& camera = one.camera = stated;
    if (!kept[CameraValue::kTimeOffset]) camera.time_offset = solved.time_offset;
    if (!kept[CameraValue::kReadout]) camera.readout_s = solved.readout_s;
    if (!kept[CameraValue::kRotation])
      camera.body_from_camera.rotation = solved.body_from_camera.rotation;
    if (!kept[CameraValue::kPosition])
      camera.body_from_camera.translation = solved.body_from_camera.translation;
    if (!kept[CameraValue::kFocalLength] && solved.lens) camera.lens = solved.lens;
    camera.group = 0;
    for (const CameraValue value : kCameraValues) {
      const JudgedValue& judged = one.judged.values[value];
      if (judged.observed || !kept[value])
        camera.provenance[value] = {ValueSource::kFlight, judged.deviation};
    }
    one.drift = batch_->cameras[number].drift;
    one.features = batch_->features[number];
  }

  Batch* batch_;
  FlightCalibration* result_;
  Rig stated_;  ///< With the batch's lens models.
  bool placed_;
  std::vector<std::vector<int>> held_;  ///< For each camera, the BatchCameraParts that are held.
};

}  // namespace

FlightCalibration calibrateFlight(const BatchInput& input, HeldOutPart held_out,
                                  const Executor& executor, const Progress& progress) {
  FlightCalibration result{input.logs};
  std::optional<RoughBatch> solved =
      trackAndSolveRoughly(input, executor, partOf(progress, 0.0, 0.7), result.findings);
  if (!solved) return result;
  result.before = solved->stated;
  result.guessed = solved->guessed;
  Conclusion conclusion(*solved, result);
  const std::optional<BatchStatistics::Uncertainty> uncertainty =
      refineBatch(solved->batch, executor, partOf(progress, 0.7, 0.9));
  if (!uncertainty || !conclusion.judge(uncertainty->covariance)) {
    result.findings.push_back(noFitFinding());
    return result;
  }
  if (held_out == HeldOutPart::kChecked)
    result.agreement =
        compareFlights(solved->batch, result.before.cameras, executor, partOf(progress, 0.9, 0.9));
  conclusion.holdUnobserved(partOf(progress, 0.9, 0.9));
  conclusion.takePaths(*uncertainty);
  conclusion.holdMatrices(partOf(progress, 0.9, 0.9));
  if (held_out == HeldOutPart::kChecked)
    result.held_out =
        checkHeldOut(solved->batch, conclusion.flyable(), executor, partOf(progress, 0.95, 0.95));
  conclusion.takeValues(*uncertainty);
  if (solved->typical_imu) {
    result.imu.noise = result.noise;
    result.before.imu.reset();
  }
  result.solved = true;
  judgeFlightCalibration(held_out, result);
  sortWorstFirst(result.findings);
  return result;
}

Rig applyFlightCalibration(const Rig& previous, const FlightCalibration& calibration) {
  if (calibration.verdict() == Verdict::kFailed)
    throw Error({}, "the calibration failed", "Follow its findings and calibrate again");
  Rig rig = previous;
  rig.imu = previous.imu.value_or(calibration.imu);
  rig.imu->correction = calibration.imu.correction;
  // A camera that was left out has a place on the body only if it had one before.
  if (previous.body != BodyFrame::kImu) {
    for (Camera& camera : rig.cameras) camera.group = std::min<int>(camera.group + 1, kMostCameras);
  }
  for (const FlightCamera& one : calibration.cameras) {
    const std::optional<std::size_t> number = previous.findCamera(one.camera.name);
    Camera& camera = number ? rig.cameras[*number] : rig.cameras.emplace_back();
    const std::string topic = camera.topic;
    camera = one.camera;
    if (number) camera.topic = topic;
  }
  if (std::ranges::all_of(rig.cameras, [](const Camera& camera) { return camera.group == 0; }))
    rig.body = BodyFrame::kImu;
  return rig;
}

}  // namespace boresight
