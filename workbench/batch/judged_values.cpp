#include "workbench/batch/judged_values.h"

#include <Eigen/QR>

#include "calib/camera/lens_fit.h"
#include "calib/inertial/motion_cost.h"
#include "core/base/statistics.h"
#include "estimator/smoother/calibration_prior.h"
#include "io/exchange/lens_refit.h"

namespace boresight {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// An automatic exposure moves the middle of an image by at least this.
constexpr double kTimingErrorS = 2e-4;
/// A bolometer smears an edge over its time constant of about 10 ms. A tracker finds it somewhere
/// between the smear's mean and its median, which lie 0.3 time constants apart.
constexpr double kThermalTimingErrorS = 1.5e-3;

/// An accelerometer's gain needs attention once it is off by this share.
constexpr double kMovedAccelScale = 0.03;

/// The limits by which one value is judged, all in its own unit.
struct ValueLimits {
  double observed;
  double moved;
  double model_error;
  double stated_deviation = 0.0;
};

JudgedValue judgeNumbers(const VectorXd& deviations, const std::optional<VectorXd>& changes,
                         const ValueLimits& limits) {
  JudgedValue judged{.deviation = deviations.maxCoeff(), .limit = limits.moved};
  if (changes) {
    judged.change = changes->size() == 1 ? (*changes)[0] : changes->norm();
    const auto beyond = [&](double doubt) {
      return (changes->array().square() >
              square(kSignificantDeviations) * (deviations.array().square() + square(doubt)))
          .any();
    };
    judged.moved = beyond(limits.model_error) && std::abs(judged.change) > limits.moved;
    judged.significant =
        judged.moved || beyond(std::hypot(limits.model_error, limits.stated_deviation));
  }
  judged.observed = judged.moved || judged.deviation < limits.observed;
  return judged;
}

VectorXd single(double value) { return VectorXd::Constant(1, value); }

double unitOf(CameraValue value, const BatchCamera& camera) {
  return value == CameraValue::kFocalLength ? camera.lens.parameters[0] : 1.0;
}

double wideOf(CameraValue value, const BatchCamera& camera) {
  Camera sized;
  sized.width = static_cast<int>(camera.size.x());
  return unitOf(value, camera) * wideDeviation(value, sized);
}

/// The rotation that a camera with the `stated` lens would need to see the image's middle where the
/// solved one does. A shift of the principal point and a turn nearly cancel, and then do no harm.
Quaterniond turnWithLens(const BatchCamera& solved, const Lens& stated) {
  const Vector2d middle = 0.5 * solved.size;
  return solved.body_from_camera.rotation *
         rotationBetween(stated.unproject(middle).value_or(Vector3d::UnitZ()),
                         lensOf(solved.lens).value().unproject(middle).value_or(Vector3d::UnitZ()));
}

// The places of the gains in a MatrixStep.
constexpr std::array kGyroGains{0, 4, 8};
constexpr std::array kAccelGains{9, 11, 14};

/// The weights of the accelerometer's axes in the scale that they share. Each counts by how well it
/// is known: one that never feels gravity hardly shows its gain.
Vector3d sharedScaleWeights(const Matrix3d& covariance) {
  const Matrix3d information = covariance.inverse();
  return information.rowwise().sum() / information.sum();
}

/// A gain is observed once the flight has told about as much of it as the prior.
JudgedAxes judgeGains(const Vector3d& changes, const Matrix3d& covariance, double moved) {
  JudgedAxes axes;
  for (int i = 0; i < 3; ++i)
    axes.at(i) = judgeNumbers(single(std::sqrt(std::max(covariance(i, i), 0.0))),
                              single(changes[i]), {0.7 * kUsualImuScale, moved, 0.003});
  return axes;
}

/// Over the middle three quarters of the image, where features are sure to have been.
JudgedValue judgeDistortion(const Camera& solved, const MatrixXd& covariance,
                            const std::optional<Lens>& stated) {
  const Lens& lens = solved.lens.value();
  const Vector2d half(0.5 * solved.width, 0.5 * solved.height);
  std::vector<SeenRay> rays = raysOf(solved, 16, kPi);
  std::erase_if(rays, [&](const SeenRay& ray) {
    return (ray.pixel - half).norm() > 0.75 * half.norm() ||
           (stated && !stated->project(ray.bearing));
  });
  if (rays.size() < 4) return {};
  MatrixXd jacobian(2 * rays.size(), covariance.rows());
  VectorXd shift = VectorXd::Zero(jacobian.rows());
  Eigen::Matrix2Xd rows(2, covariance.rows());
  for (Eigen::Index i = 0; i < std::ssize(rays); ++i) {
    const Vector2d pixel = lens.project(rays[i].bearing, nullptr, &rows).value_or(rays[i].pixel);
    jacobian.middleRows<2>(2 * i) = rows;
    if (stated) shift.segment<2>(2 * i) = pixel - stated->project(rays[i].bearing).value();
  }
  const MatrixXd pinhole = jacobian.leftCols<4>();
  const auto fit = pinhole.colPivHouseholderQr();
  shift -= pinhole * fit.solve(shift);
  jacobian -= pinhole * fit.solve(jacobian);
  const auto count = static_cast<double>(rays.size());
  const double pixel = solved.width / 640.0;
  return judgeNumbers(
      single(
          std::sqrt(std::max((jacobian * covariance).cwiseProduct(jacobian).sum(), 0.0) / count)),
      stated ? std::optional(single(shift.norm() / std::sqrt(count))) : std::nullopt,
      {0.5 * pixel, 1.0 * pixel, 0.1 * pixel});
}

}  // namespace

Eigen::Index blockStart(const Batch& batch, std::size_t camera) {
  Eigen::Index start = 0;
  for (std::size_t i = 0; i < camera; ++i) start += batch.cameras[i].blockSize();
  return start;
}

double observedBelow(CameraValue value, const BatchCamera& camera) {
  return kObservedShare[value] * wideOf(value, camera);
}

JudgedCamera judgeCamera(const BatchCamera& solved, const MatrixXd& covariance,
                         const Camera& stated, bool placed, double depth_m) {
  const Camera camera = solved.appliedTo(stated);
  JudgedCamera judged{.deviations = covariance.diagonal().cwiseSqrt()};
  if (stated.modality == Modality::kThermal)
    judged.deviations[kTimeOffsetPart] =
        std::hypot(judged.deviations[kTimeOffsetPart], kThermalTimingErrorS);
  const auto judge = [&](CameraValue value, const VectorXd& deviations, bool known,
                         const VectorXd& changes) {
    double model_error = unitOf(value, solved) * kModelError[value];
    if (value <= CameraValue::kReadout) model_error = kTimingErrorS;
    // A shift shows only as an angle against the scene, and the model's error is one too.
    if (value == CameraValue::kPosition)
      model_error = std::max(model_error, depth_m * kModelError[CameraValue::kRotation]);
    judged.values[value] =
        judgeNumbers(deviations, known ? std::optional(changes) : std::nullopt,
                     {observedBelow(value, solved), kMovedShare[value] * wideOf(value, solved),
                      model_error, stated.provenance[value].deviation.value_or(0.0)});
  };
  const VectorXd& deviations = judged.deviations;
  const Vector6d step = stepBetween(stated.body_from_camera, solved.body_from_camera);
  judge(CameraValue::kRotation, deviations.segment<3>(kMountTurn), placed, step.head<3>());
  judge(CameraValue::kPosition, deviations.segment<3>(kMountShift), placed, step.tail<3>());
  judge(CameraValue::kTimeOffset, single(deviations[kTimeOffsetPart]), placed,
        single(solved.time_offset_s - toSeconds(stated.time_offset)));
  judge(CameraValue::kReadout, single(deviations[kReadoutPart]), true,
        single(solved.readout_s - stated.readout_s));

  const Lens& lens = camera.lens.value();
  const Lens before = stated.lens.value_or(lens);
  const auto size = std::ssize(lens.parameters());
  const MatrixXd of_lens = covariance.bottomRightCorner(size, size);
  VectorXd gradient;
  const double focal_px = centralFocalPx(lens, &gradient);
  judge(CameraValue::kFocalLength, single(std::sqrt(gradient.dot(of_lens * gradient))),
        stated.lens.has_value(), single(focal_px - centralFocalPx(before)));
  judge(CameraValue::kPrincipalPoint, deviations.segment<2>(kLensPart + 2), stated.lens.has_value(),
        Vector2d(&lens.parameters()[2]) - Vector2d(&before.parameters()[2]));
  if (turnWithLens(solved, before).angularDistance(stated.body_from_camera.rotation) <
      kMovedShare[CameraValue::kRotation] * wideOf(CameraValue::kRotation, solved))
    judged.values[CameraValue::kRotation].moved = false;
  judged.distortion = judgeDistortion(camera, of_lens, stated.lens);
  return judged;
}

JudgedPair judgePair(const Batch& batch, const MatrixXd& covariance, const Rig& stated,
                     std::size_t first, std::size_t second) {
  constexpr double kMovedPairRad = 0.3 * kDegree;
  const Pose& a = batch.cameras[first].body_from_camera;
  const Pose& b = batch.cameras[second].body_from_camera;
  const Pose& old_a = stated.cameras[first].body_from_camera;
  const Pose& old_b = stated.cameras[second].body_from_camera;
  const Eigen::Index i = blockStart(batch, first);
  const Eigen::Index k = blockStart(batch, second);
  const Matrix6d between = covariance.block<6, 6>(i, i) + covariance.block<6, 6>(k, k) -
                           covariance.block<6, 6>(i, k) - covariance.block<6, 6>(k, i);
  const Vector3d baseline = b.translation - a.translation;
  const Vector3d along = baseline.normalized();
  const bool known = stated.cameras[first].lens && stated.cameras[second].lens &&
                     stated.places(stated.cameras[first], stated.cameras[second]);
  const double length_m = baseline.norm();
  const VectorXd turn = logRotation(b.rotation * old_b.rotation.conjugate() * old_a.rotation *
                                    a.rotation.conjugate());
  JudgedPair pair{
      first, second, length_m,
      judgeNumbers(
          single(std::sqrt(along.dot(between.bottomRightCorner<3, 3>() * along))),
          known ? std::optional(single(length_m - (old_b.translation - old_a.translation).norm()))
                : std::nullopt,
          {0.015 * length_m + 5e-4, 0.03 * length_m + 1e-3, 0.005 * length_m}),
      judgeNumbers(between.diagonal().head<3>().cwiseSqrt(),
                   known ? std::optional(turn) : std::nullopt,
                   {0.15 * kDegree, kMovedPairRad, 0.05 * kDegree})};
  if (pair.rotation.moved) {
    const auto seen = [&](std::size_t camera) {
      return turnWithLens(batch.cameras[camera], stated.cameras[camera].lens.value()) *
             stated.cameras[camera].body_from_camera.rotation.conjugate();
    };
    pair.rotation.moved = seen(first).angularDistance(seen(second)) > kMovedPairRad;
  }
  return pair;
}

Matrix3d accelGainCovariance(const MatrixXd& covariance) {
  return covariance.bottomRightCorner<15, 15>()(kAccelGains, kAccelGains);
}

JudgedValue judgeAccelScale(const Batch& batch, const MatrixXd& covariance) {
  const Matrix3d of_gains = accelGainCovariance(covariance);
  const Vector3d weights = sharedScaleWeights(of_gains);
  return judgeNumbers(single(std::sqrt(weights.dot(of_gains * weights))),
                      single(weights.dot(batch.accel_matrix.diagonal()) - 1.0),
                      {0.02, kMovedAccelScale, 0.003});
}

JudgedAxes judgeGyroAxes(const Batch& batch, const MatrixXd& covariance) {
  return judgeGains(batch.gyro_matrix.diagonal().array() - 1.0,
                    covariance.bottomRightCorner<15, 15>()(kGyroGains, kGyroGains), 0.025);
}

JudgedAxes judgeAccelAxes(const Batch& batch, const MatrixXd& covariance) {
  const Matrix3d of_gains = accelGainCovariance(covariance);
  const Matrix3d less_shared =
      Matrix3d::Identity() - Vector3d::Ones() * sharedScaleWeights(of_gains).transpose();
  const JudgedAxes uneven =
      judgeGains(less_shared * batch.accel_matrix.diagonal(),
                 less_shared * of_gains * less_shared.transpose(), kMovedAccelScale);
  JudgedAxes axes =
      judgeGains(batch.accel_matrix.diagonal().array() - 1.0, of_gains, kMovedAccelScale);
  // Unequal gains are a fault even where their common scale is uncertain. The axis whose
  // gain is furthest from one is then blamed.
  const bool any_uneven = std::ranges::any_of(uneven, &JudgedValue::moved);
  const JudgedValue* furthest = std::ranges::max_element(
      axes, {}, [](const JudgedValue& axis) { return std::abs(axis.change); });
  for (std::size_t i = 0; i < axes.size(); ++i) {
    JudgedValue& axis = axes.at(i);
    axis.moved = any_uneven && (axis.moved || &axis == furthest);
    axis.significant = axis.moved || (uneven.at(i).significant && axis.significant);
    axis.observed = axis.moved || uneven.at(i).observed;
  }
  return axes;
}

bool matricesChanged(const Batch& batch, const MatrixXd& covariance) {
  const Matrix3d unit = Matrix3d::Identity();
  return judgeNumbers(covariance.diagonal().tail<15>().cwiseSqrt(),
                      VectorXd(stepOf(batch.gyro_matrix - unit, batch.accel_matrix - unit)),
                      {0.0, 0.0, 5e-4})
      .significant;
}

}  // namespace boresight
