#include "workbench/batch/flight_calibration.h"

#include "core/rig/rig_file.h"
#include "io/log/forwarding_log.h"
#include "io/sim/true_camera.h"
#include "tests/support/files.h"
#include "tests/support/waved_rig.h"
#include "workbench/batch/batch_reference.h"

namespace boresight::test {
namespace {

FlightCalibration fromFlights(const BatchInput& input, int threads = 2) {
  return calibrateFlight(input, HeldOutPart::kChecked, Executor(threads), {});
}

std::string kindsOf(const FlightCalibration& found) {
  std::string kinds;
  for (const Finding& finding : found.findings) kinds += finding.kind + ' ';
  return kinds;
}

double pathError(const FlightPath& path, const std::shared_ptr<const Log>& log) {
  return scoreFlight(path.poses,
                     {ReferenceKind::kTruth, Playback(log, std::nullopt).readGroundTruth()})
      .value()
      .error_m;
}

void expectNearTruth(const FlightCalibration& found, const Scenario& scenario) {
  ASSERT_NE(found.verdict(), Verdict::kFailed) << found.findings.front().message;
  for (std::size_t i = 0; i < found.cameras.size(); ++i) {
    const Camera truth = trueCamera(scenario, i, 0.5 * scenario.duration_s);
    const Camera& camera = found.cameras[i].camera;
    const Vector6d step = stepBetween(truth.body_from_camera, camera.body_from_camera);
    EXPECT_LT(step.head<3>().norm(), 0.3 * kDegree) << i;
    EXPECT_LT(step.tail<3>().norm(), 0.01) << i;
    EXPECT_NEAR(toSeconds(camera.time_offset), toSeconds(truth.time_offset), 0.001) << i;
    EXPECT_NEAR(camera.readout_s, truth.readout_s, 0.0015) << i;
    const Vector3d ray(0.4, -0.3, 1.0);
    EXPECT_LT(
        (camera.lens.value().project(ray).value() - truth.lens.value().project(ray).value()).norm(),
        0.7)
        << i;
  }
}

TEST(FlightCalibration, FindsAWrongRigAndSaysWhatHasChanged) {
  const Scenario scenario = wavedRig("stereo+rolling_shutter+clock_offset", 10.0);
  const std::shared_ptr<const Log> log = renderedLog(scenario);
  Rig rig = scenario.rig;
  rig.cameras[0] = withZoom(rig.cameras[0], 1.03);
  rig.cameras[1].body_from_camera.rotation *= expRotation({0.0, 1.5 * kDegree, 0.0});
  const FlightCalibration found = fromFlights({{log}, rig});
  expectNearTruth(found, scenario);
  EXPECT_EQ(found.verdict(), Verdict::kGood) << kindsOf(found);
  for (const auto& [camera, value, moved] : {std::tuple(0, CameraValue::kFocalLength, true),
                                             {1, CameraValue::kFocalLength, false},
                                             {0, CameraValue::kRotation, false},
                                             {1, CameraValue::kRotation, true},
                                             {0, CameraValue::kReadout, true}})
    EXPECT_EQ(found.cameras.at(camera).judged.values[value].moved, moved)
        << camera << kCameraValueNames[value];
  const HeldOutCheck& check = found.held_out.value();
  EXPECT_GT(check.stated.cost, 3.0 * check.from_rest.cost);
  EXPECT_LT(pathError(found.paths.at(0), log), 0.005);
  EXPECT_EQ(formatRig(applyFlightCalibration(rig, fromFlights({{log}, rig}, 1))),
            formatRig(applyFlightCalibration(rig, found)));
}

TEST(FlightCalibration, SeveralFlightsShareOneRigDespiteAShockAndARestart) {
  Scenario scenario = wavedRig("mono", 7.0);
  const std::shared_ptr<const Log> first = renderedLog(scenario);
  scenario = smallScenario("mono", 18.0);
  scenario.cameras[0].dark = {{7.0, 12.5}};
  scenario.seed = 2;
  // The shock is not in the images, and the darkness outlasts the estimator's patience.
  const std::shared_ptr<const Playback> shocked =
      withImu(scenario, [](ImuSample& sample, double time_s) {
        if (time_s > 4.0 && time_s < 4.05) sample.gyro.z() += 8.0 + time_s;
        return true;
      });
  const std::shared_ptr<const Log> second(shocked, &shocked->log());
  const FlightCalibration found = fromFlights({{first, second}, scenario.rig});
  expectNearTruth(found, scenario);
  ASSERT_EQ(found.paths.size(), 2);
  EXPECT_GT(found.paths[1].restarts, 0);
  EXPECT_GT(found.paths[1].poses.size(), 0.9 * static_cast<double>(found.paths[1].frames));
  EXPECT_LT(pathError(found.paths[0], first), 0.01);
  EXPECT_THAT(kindsOf(found), HasSubstr("broken_path"));
  EXPECT_LT(pathError(found.paths[1], second), 3.0 * found.paths[1].deviation_m);
}

TEST(FlightCalibration, FlightsOfTwoRigsGiveNoRigBetweenThem) {
  const Scenario first = wavedRig("mono", 7.0);
  Scenario second = first;
  second.rig.cameras[0].body_from_camera.translation.y() += 0.1;
  const FlightCalibration found =
      fromFlights({{renderedLog(first), renderedLog(second)}, first.rig});
  ASSERT_EQ(found.agreement.disagreements.size(), 1) << kindsOf(found);
  EXPECT_NEAR(found.agreement.disagreements[0].judged.change, 0.1, 0.01);
  EXPECT_EQ(found.verdict(), Verdict::kFailed);
}

TEST(FlightCalibration, AFlightThatCannotBeSolvedAloneIsNamedAsNotCompared) {
  const Scenario scenario = wavedRig("mono", 8.0);
  const std::shared_ptr<const Playback> blank = withFaults(
      scenario,
      {.image = [](Image& image, std::size_t, double) { std::ranges::fill(image.pixels, 100); }});
  const FlightCalibration found = fromFlights({{{blank, &blank->log()}, renderedLog(scenario)}});
  EXPECT_THAT(found.agreement.unsolved, ::testing::ElementsAre(0));
  EXPECT_THAT(kindsOf(found), HasSubstr("unchecked_agreement"));
}

TEST(FlightCalibration, ARigsWideDeviationHidesNoFaultAndALonePartnerIsWarnedOf) {
  const Scenario scenario = wavedRig("stereo", 7.0);
  Rig rig = scenario.rig;
  rig.cameras[1].body_from_camera.translation.y() += 0.06;
  rig.cameras[1].provenance[CameraValue::kPosition].deviation = 0.05;
  const FlightCalibration found = fromFlights({{renderedLog(scenario)}, rig, {{"cam1"}, {}, {}}});
  EXPECT_TRUE(found.cameras.at(0).judged.values[CameraValue::kPosition].moved);
  EXPECT_THAT(kindsOf(found), HasSubstr("camera_left_out"));
}

TEST(FlightCalibration, AidingSensorsSteadyAThermalCamerasPath) {
  const std::shared_ptr<const Log> aided = renderedLog(smallScenario("thermal-flight", 16.0));
  LogIndex index = aided->index();
  std::erase_if(index.streams, [](const Stream& stream) {
    return stream.kind == StreamKind::kRange || stream.kind == StreamKind::kBarometer ||
           stream.kind == StreamKind::kAttitude;
  });
  const FlightPath with = fromFlights({{aided}}).paths.at(0);
  const FlightPath without =
      fromFlights({{std::make_shared<ForwardingLog>(aided, index)}}).paths.at(0);
  EXPECT_LT(with.deviation_m, 0.7 * without.deviation_m);
  EXPECT_LT(pathError(with, aided), std::min(pathError(without, aided), 3.0 * with.deviation_m));
}

TEST(FlightCalibration, NoticesACameraThatIsKnockedInThePartThatIsLeftOut) {
  const Scenario scenario = wavedRig("stereo", 10.0);
  const std::shared_ptr<const Playback> knocked = withFaults(
      scenario, {.image = [](Image& image, std::size_t camera, double time_s) {
        if (camera == 1 && time_s > 7.5)
          std::ranges::rotate(image.pixels, image.pixels.begin() + std::ptrdiff_t{6} * image.width);
      }});
  EXPECT_THAT(kindsOf(fromFlights({{{knocked, &knocked->log()}}})),
              ::testing::AnyOf(HasSubstr("held_out"), HasSubstr("partly_fitted")));
}

TEST(FlightCalibration, WhatALevelFlightDoesNotShowStaysAsItWasAndIsNamed) {
  Scenario scenario = smallScenario("stereo", 10.0);
  scenario.path = [](double t) {
    return Pose{expRotation({0.0, 0.0, 0.5 * std::sin(1.7 * t)}),
                Vector3d(2.0 + 0.5 * std::sin(1.3 * t), 0.5 * std::sin(1.9 * t), 2.0)};
  };
  Rig rig = scenario.rig;
  for (Camera& camera : rig.cameras) camera.body_from_camera.translation.z() += 0.04;
  const FlightCalibration found = fromFlights({{renderedLog(scenario)}, rig});
  EXPECT_EQ(found.verdict(), Verdict::kWeak) << kindsOf(found);
  const auto named = std::ranges::find(found.findings, "unobserved_position", &Finding::kind);
  ASSERT_NE(named, found.findings.end());
  EXPECT_THAT(named->message, HasSubstr("rotate more about x and y"));
  EXPECT_GT(found.cameras[0].judged.deviations[kMountShift + 2], 0.02);
  EXPECT_NEAR(found.cameras[0].camera.body_from_camera.translation.z(),
              rig.cameras[0].body_from_camera.translation.z(), 1e-4);
}

/// Each ends in a named reason, or in deviations that cover its errors.
TEST(FlightCalibration, AFlightThatShowsTooLittleGivesNoConfidentWrongRig) {
  const std::vector<std::pair<const char*, Path>> paths{
      {"rest", [](double) { return Pose{Quaterniond::Identity(), Vector3d(2.0, 0.0, 2.0)}; }},
      {"line",
       [](double t) { return Pose{Quaterniond::Identity(), Vector3d(2.0, 0.4 * t - 1.0, 2.0)}; }},
      {"turn", [turning = wavedRig("mono", 1.0).path](double t) {
         return Pose{turning(t).rotation, Vector3d(2.0, 0.0, 2.0)};
       }}};
  for (const auto& [name, path] : paths) {
    Scenario scenario = smallScenario("mono", 6.0);
    scenario.path = path;
    const FlightCalibration found = fromFlights({{renderedLog(scenario)}});
    EXPECT_NE(found.verdict(), Verdict::kGood) << name;
    EXPECT_THAT(
        errorOf([&] { std::ignore = solveReference(found.logs.front(), {}, Executor(2), {}); }),
        HasSubstr("no batch trajectory"))
        << name;
    if (found.verdict() == Verdict::kFailed) {
      EXPECT_THAT(kindsOf(found), ::testing::AnyOf("little_motion ", "no_start ")) << name;
      continue;
    }
    for (const CameraValue value : kCameraValues)
      EXPECT_FALSE(found.cameras[0].judged.values[value].significant)
          << name << kCameraValueNames[value];
  }
  const std::shared_ptr<const Playback> blank = withFaults(
      wavedRig("mono", 4.0),
      {.image = [](Image& image, std::size_t, double) { std::ranges::fill(image.pixels, 128); }});
  const std::shared_ptr<const Log> log(blank, &blank->log());
  EXPECT_EQ(kindsOf(fromFlights({{log}})), "no_texture ");
  EXPECT_THAT(errorOf([&] { std::ignore = solveReference(log, {}, Executor(1), {}); }),
              HasSubstr("Too few features"));
}

}  // namespace
}  // namespace boresight::test
