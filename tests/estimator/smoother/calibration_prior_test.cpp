#include "estimator/smoother/calibration_prior.h"

#include "core/rig/rig_edit.h"
#include "core/rig/rig_file.h"
#include "estimator/smoother/marginalise.h"
#include "tests/estimator/smoother/synthetic_window.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

/// The posterior after each correction has been measured directly, to a tenth of its usual prior.
std::pair<VectorXd, MatrixXd> measuredAs(const CalibrationPrior& prior, const VectorXd& measured) {
  const CalibrationPrior usual(makeScenario("stereo").rig, {});
  const MatrixXd weight = 100.0 * usual.information().diagonal().asDiagonal();
  const MatrixXd covariance =
      (prior.information() + weight).llt().solve(MatrixXd::Identity(weight.rows(), weight.cols()));
  return {covariance * weight * measured, covariance};
}

TEST(CalibrationPrior, OpensOnlyWhatTheFlightContradictsAndClosesAgain) {
  const CalibrationPrior trusting(makeScenario("stereo").rig, {});
  VectorXd measured = VectorXd::Zero(calibrationSize(2));
  const auto [zero, covariance] = measuredAs(trusting, measured);
  EXPECT_FALSE(trusting.reconsidered(zero, covariance));

  constexpr int kSecondsTurn = kCorrectionSize + kCameraTurn;
  measured[kSecondsTurn] = 2.0 * kDegree;
  const CalibrationPrior opened =
      trusting.reconsidered(measuredAs(trusting, measured).first, covariance).value();
  const VectorXd sigmas = opened.information().inverse().diagonal().cwiseSqrt();
  EXPECT_GT(sigmas[kSecondsTurn], kDegree);
  EXPECT_LT(sigmas[kCameraTurn], 0.2 * kDegree);
  EXPECT_LT(sigmas[kCorrectionSize + kZoom], 0.001);

  const CalibrationPrior closed =
      opened.reconsidered(zero, measuredAs(opened, zero).second).value();
  EXPECT_TRUE(closed.information().isApprox(trusting.information(), 1e-9));
}

TEST(CalibrationPrior, TakesItsDeviationsFromTheRig) {
  Rig rig = makeScenario("mono").rig;
  Camera& camera = rig.cameras[0];
  camera.provenance[CameraValue::kTimeOffset] = {ValueSource::kBoard, 2e-4};
  camera.provenance[CameraValue::kFocalLength] = {ValueSource::kFlight, 1.5};
  camera.provenance[CameraValue::kPosition] = {ValueSource::kTyped};
  const VectorXd sigmas =
      CalibrationPrior(rig, {}).information().diagonal().cwiseSqrt().cwiseInverse();
  EXPECT_NEAR(sigmas[kClockOffset], 2e-4, 1e-6);
  EXPECT_NEAR(sigmas[kZoom] * camera.lens.value().parameters()[0], 1.5, 1e-6);
  EXPECT_NEAR(sigmas[kCameraShift], 0.03, 1e-6);
}

TEST(CalibrationPrior, KeepsABaselineTightBesideACameraThatIsKnownBetter) {
  Rig rig = makeScenario("demo").rig;
  const std::array deviations_m{0.021, 0.021, 0.03, 0.005};
  for (std::size_t i = 0; i < deviations_m.size(); ++i)
    rig.cameras.at(i).provenance[CameraValue::kPosition] = {ValueSource::kFlight, deviations_m[i]};
  const MatrixXd covariance = CalibrationPrior(rig, {}).information().inverse();
  const auto variance = [&](std::size_t first, std::size_t second) {
    return covariance(correctionIndex(first) + Eigen::Index{kCameraShift},
                      correctionIndex(second) + Eigen::Index{kCameraShift});
  };
  for (std::size_t i = 0; i < deviations_m.size(); ++i)
    EXPECT_NEAR(std::sqrt(variance(i, i)), deviations_m[i], 1e-4) << i;
  EXPECT_LT(std::sqrt(variance(0, 0) + variance(1, 1) - 2.0 * variance(0, 1)), 5e-4);
}

TEST(CalibrationPrior, TrustsAGyroscopesCorrectionAsFarAsTheRigDoes) {
  const auto scale_deviation = [](const Rig& rig) {
    return 1.0 / std::sqrt(CalibrationPrior(rig, {}).information().diagonal().tail<1>()[0]);
  };
  Rig rig = makeScenario("mono").rig;
  EXPECT_NEAR(scale_deviation(rig), 0.005, 1e-6);
  correctImu(rig, Matrix3d::Identity(), kGravity * Matrix3d::Identity());
  EXPECT_NEAR(scale_deviation(rig), 0.005, 1e-6);
  rig.imu.value().correction.value().gyro_deviation = 0.003;
  EXPECT_NEAR(scale_deviation(readRig(YamlValue::parse(formatRig(rig), {"rig.yaml"}))), 0.003,
              1e-6);
  rig.imu.value().correction = ImuCorrection{};
  EXPECT_NEAR(scale_deviation(rig), 0.001, 1e-6);
}

TEST(Marginalise, ARandomStepAddsItsVarianceToThePrior) {
  Window window = syntheticWindow(2, 0);
  Prior prior = *window.prior;
  prior.hessian.diagonal().array() += 4.0;
  prior.gradient.setConstant(0.3);
  window.prior = std::make_shared<const Prior>(prior);
  loosenPrior(window, 0.5 * VectorXd::Unit(kCorrectionSize, kClockOffset));
  const MatrixXd covariance = window.prior->hessian.inverse();
  EXPECT_NEAR(covariance(kClockOffset, kClockOffset), 0.25 + 0.25, 1e-9);
  EXPECT_TRUE(
      (covariance * window.prior->gradient).isApprox(prior.hessian.inverse() * prior.gradient));
}

TEST(Marginalise, SaysSoIfWhatLeavesIsNotDetermined) {
  Window window = syntheticWindow(3, 0);
  window.prior = std::make_shared<const Prior>();
  window.frames[1].inertial.reset();
  EXPECT_FALSE(marginaliseOldest(window, {}, 0));
}

}  // namespace
}  // namespace boresight::test
