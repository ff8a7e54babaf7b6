#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/waved_rig.h"
#include "workbench/doctor/doctor.h"

namespace boresight::test {
namespace {

/// Each warning and error, with its camera.
std::string faultsIn(const Examination& found) {
  std::string text;
  for (const Finding& finding : found.findings) {
    if (finding.severity != Severity::kNote) text += finding.kind + ' ' + finding.camera + ';';
  }
  return text;
}

CheckResult resultOf(const Examination& found, CheckName name) {
  return std::ranges::find(found.checks, name, &Check::name)->result;
}

TEST(DoctorsBatch, NamesTheCameraThatHasChangedAndMendsIt) {
  const Scenario scenario = wavedRig("stereo", 7.0);
  const std::shared_ptr<const Log> log = renderedLog(scenario);
  std::vector<Check> early;
  const Examination sound = examine(log, {}, {}, Executor(2), {},
                                    [&](const Examination& so_far) { early = so_far.checks; });
  EXPECT_EQ(faultsIn(sound), "");
  EXPECT_TRUE(leftNothingUnchecked(sound.checks));
  for (const Check& check : sound.checks)
    EXPECT_GT(chartData(check.chart).rows.size(), 0) << kCheckNames[check.name];
  EXPECT_EQ(std::ranges::find(early, CheckName::kLens, &Check::name)->result,
            CheckResult::kNotChecked);

  const std::vector<std::pair<std::string, std::function<void(Camera&)>>> faults{
      {"lens cam1;", [](Camera& camera) { camera = withZoom(camera, 1.03); }},
      {"camera_rotation cam1;",
       [](Camera& camera) {
         camera.body_from_camera.rotation *= expRotation({0.0, kDegree, 0.0});
       }},
      {"baseline ;", [](Camera& camera) { camera.body_from_camera.translation.y() -= 0.015; }},
      {"rolling_shutter cam1;", [](Camera& camera) { camera.readout_s = 0.015; }}};
  for (const auto& [expected, spoil] : faults) {
    Rig rig = scenario.rig;
    spoil(rig.cameras[1]);
    const Examination found = examine(log, rig, {}, Executor(2), {});
    EXPECT_EQ(faultsIn(found), expected);
    EXPECT_EQ(faultsIn(examine(log, found.rig, {}, Executor(2), {})), "") << expected;
  }
}

TEST(DoctorsBatch, FindsAnAccelerometerThatReadsHighAndMillimetresReadAsMetres) {
  const Scenario scenario = wavedRig("stereo", 6.0);
  const std::shared_ptr<const Playback> high = withImu(scenario, [](ImuSample& sample, double) {
    sample.accel *= 1.17;
    return true;
  });
  Rig rig = scenario.rig;
  for (Camera& camera : rig.cameras) camera.body_from_camera.translation *= 1000.0;
  const Examination found = examine({high, &high->log()}, rig, {}, Executor(2), {});
  EXPECT_EQ(faultsIn(found), "baseline ;accel_scale ;");
  EXPECT_EQ(resultOf(found, CheckName::kAccelScale), CheckResult::kFailed);
  EXPECT_NEAR(found.rig.imu.value().correction.value().accel_matrix(2, 2), 1.0 / 1.17, 0.01);
}

TEST(DoctorsBatch, NamesTheAxesOfTheImuThatReadWronglyAndMendsThem) {
  const std::shared_ptr<const Playback> wrong =
      withImu(wavedRig("stereo", 7.0), [](ImuSample& sample, double) {
        sample.gyro *= 1.06;
        sample.accel.y() *= 1.2;
        return true;
      });
  const std::shared_ptr<const Log> log = cacheImages({wrong, &wrong->log()}, 200);
  const Examination found = examine(log, {}, {}, Executor(2), {});
  ASSERT_EQ(faultsIn(found), "gyro_scale ;accel_scale ;");
  EXPECT_THAT(found.findings.back().message,
              AllOf(HasSubstr("high along y"), Not(HasSubstr("along z"))));
  const ImuCorrection correction = found.rig.imu.value().correction.value();
  EXPECT_TRUE(correction.gyro_matrix.isApprox(Matrix3d::Identity() / 1.06, 0.003));
  EXPECT_NEAR(correction.accel_matrix(1, 1), 1.0 / 1.2, 0.015);
  EXPECT_EQ(correction.accel_matrix(2, 2), 1.0);
  EXPECT_EQ(faultsIn(examine(log, found.rig, {}, Executor(2), {})), "");
}

TEST(DoctorsImages, AFrozenAndABlankCameraAreFaults) {
  Scenario scenario = wavedRig("stereo", 2.5);
  scenario.cameras[1].frozen = {{1.0, 2.5}};
  const std::shared_ptr<const Playback> faulty =
      withFaults(scenario, {.image = [](Image& image, std::size_t camera, double) {
                   if (camera == 0) std::ranges::fill(image.pixels, 16);
                 }});
  const Examination found = examine({faulty, &faulty->log()}, {}, {}, Executor(2), {});
  EXPECT_THAT(faultsIn(found), HasSubstr("blank_images cam0;frozen_images cam1;"));
  EXPECT_EQ(resultOf(found, CheckName::kImages), CheckResult::kFailed);
}

TEST(DoctorsBatch, DoesNotPassWhatARigAtRestCannotShow) {
  const Examination found =
      examine(renderedLog(smallScenario("rest", 4.0)), {}, {}, Executor(2), {});
  EXPECT_EQ(faultsIn(found), "");
  for (const CheckName name : {CheckName::kLens, CheckName::kCameraRotation, CheckName::kTimeOffset,
                               CheckName::kRollingShutter, CheckName::kFixedFeatures})
    EXPECT_EQ(resultOf(found, name), CheckResult::kNotChecked) << kCheckNames[name];
}

TEST(DoctorsStress, WarnsOfBroadbandVibrationAndOfAnImpact) {
  const std::shared_ptr<const Playback> shaken =
      withImu(smallScenario("rest", 2.0), [](ImuSample& sample, double time_s) {
        Random noise(static_cast<std::uint64_t>(sample.time));
        sample.accel += 4.0 * Vector3d{noise.normal(), noise.normal(), noise.normal()};
        if (time_s > 1.0 && time_s < 1.02) sample.accel.x() += 120.0;
        return true;
      });
  EXPECT_THAT(faultsIn(examine({shaken, &shaken->log()}, {}, {}, Executor(1), {})),
              HasSubstr("impact ;vibration ;"));
}

TEST(DoctorsStress, CountsTheSamplesThatAnAutopilotHasFlaggedAsClipped) {
  SKIP_WITHOUT_REAL_DATA();
  const Examination found =
      examine(openLog(realData("formats/ulog/quad_20ms_ekf_failure.ulg")), {}, {}, Executor(1), {});
  EXPECT_THAT(faultsIn(found), HasSubstr("imu_saturation ;impact ;"));
  EXPECT_THAT(std::ranges::find(found.findings, "imu_saturation", &Finding::kind)->message,
              HasSubstr("202"));
}

}  // namespace
}  // namespace boresight::test
