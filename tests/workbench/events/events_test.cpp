#include "workbench/events/events.h"

#include <regex>

#include <fmt/format.h>
#include <opencv2/imgproc.hpp>

#include "core/base/random.h"
#include "core/params/declarations.h"
#include "core/params/params_file.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

constexpr Interval kFault{2.5, 4.0};

Scenario stereoFlight() { return smallScenario("blackout", 5.5); }

std::vector<Event> warningsOf(const Flight& flight) {
  std::vector<Event> found = flight.analysis.events.all();
  std::erase_if(
      found, [](const Event& event) { return adviceFor(event.kind).severity == Severity::kNote; });
  return found;
}

std::string listed(const std::vector<Event>& events) {
  std::string text;
  for (const Event& event : events)
    text += fmt::format("{:.2f} to {:.2f} s: {}\n", event.start_s, event.end_s, event.message);
  return text;
}

struct ExpectedEvent {
  EventKind kind;
  std::string camera;
  std::string cause;
  Interval when = kFault;
  double within_s = 0.11;  ///< Two frames.
};

void expectEvent(const Event& event, const ExpectedEvent& expected) {
  EXPECT_EQ(kEventKindNames[event.kind], kEventKindNames[expected.kind]);
  EXPECT_EQ(event.camera, expected.camera);
  EXPECT_THAT(event.message, HasSubstr(expected.cause));
  EXPECT_NEAR(event.start_s, expected.when.start_s, expected.within_s);
  EXPECT_NEAR(event.end_s, expected.when.end_s, expected.within_s);
}

/// The fault is named, and nothing else is blamed.
void expectOnly(const std::shared_ptr<const Playback>& playback, const ExpectedEvent& expected) {
  const std::vector<Event> warnings = warningsOf(fly(playback));
  ASSERT_EQ(warnings.size(), 1) << listed(warnings);
  expectEvent(warnings[0], expected);
}

/// The second camera's images are changed during the fault.
std::shared_ptr<const Playback> withSpoiltImages(const std::function<void(cv::Mat&)>& spoil) {
  return withFaults(stereoFlight(),
                    {.image = [spoil](Image& image, std::size_t camera, double time_s) {
                      cv::Mat pixels(image.height, image.width, CV_16U, image.pixels.data());
                      if (camera == 1 && kFault.contains(time_s)) spoil(pixels);
                    }});
}

TEST(Events, ACleanFlightRaisesNoWarning) {
  for (const char* name : {"demo", "stereo:2", "mono:3", "rest"})
    EXPECT_EQ(listed(warningsOf(fly(playbackOf(smallScenario(name, 7.0))))), "") << name;
}

TEST(Events, ACleanRealFlightRaisesNoWarning) {
  SKIP_WITHOUT_REAL_DATA();
  const auto playback = std::make_shared<const Playback>(
      openLog(realData("logs/euroc-mh01-stereo").string()), std::nullopt);
  EXPECT_EQ(listed(warningsOf(fly(playback))), "");
}

TEST(Events, ABlankSceneIsLowTexture) {
  Random random(1);
  expectOnly(withSpoiltImages([&](cv::Mat& pixels) {
               for (auto& pixel : cv::Mat_<std::uint16_t>(pixels))
                 pixel = static_cast<std::uint16_t>(random.uniform(120.0, 123.0));
             }),
             {EventKind::kLowTexture, "cam1", "blank"});
}

TEST(Events, DefocusAndStreaksAreBlur) {
  const auto defocus = [](cv::Mat& pixels) { cv::GaussianBlur(pixels, pixels, {}, 4.0); };
  const auto streak = [](cv::Mat& pixels) { cv::blur(pixels, pixels, {15, 1}); };
  for (const auto blur : {+defocus, +streak}) {
    Random random(1);
    // A sensor's noise comes after the blur, and is sharp.
    expectOnly(withSpoiltImages([&](cv::Mat& pixels) {
                 blur(pixels);
                 for (auto& pixel : cv::Mat_<std::uint16_t>(pixels))
                   pixel = cv::saturate_cast<std::uint8_t>(pixel + random.normal());
               }),
               {EventKind::kBlur, "cam1", "blurred"});
  }
}

TEST(Events, TooMuchAndTooLittleLightAreBadExposure) {
  expectOnly(withSpoiltImages([](cv::Mat& pixels) { pixels = cv::min(6.0 * pixels, 255.0); }),
             {EventKind::kBadExposure, "cam1", "too bright"});
  expectOnly(withSpoiltImages([](cv::Mat& pixels) { pixels /= 20.0; }),
             {EventKind::kBadExposure, "cam1", "too dark"});
}

TEST(Events, ARollBeyondTheLimitIsFastRotation) {
  // It peaks at 1 rad/s until 6 s, and at 5 from 6.5 s on.
  expectOnly(playbackOf(smallScenario("rolls", 8.0)),
             {EventKind::kFastRotation, "", "faster than 200 deg/s", {6.45, 7.95}});
}

TEST(Events, FrozenDroppedAndAbsentImagesAreToldApart) {
  Scenario scenario = stereoFlight();
  scenario.cameras[1].frozen = {kFault};
  expectOnly(playbackOf(scenario), {EventKind::kFrozen, "cam1", "repeats one image"});

  scenario.cameras[1] = {.rate_hz = 20.0, .stopped = {kFault}};
  expectOnly(playbackOf(scenario), {EventKind::kNoImages, "cam1", "sends no images"});

  scenario.cameras[1].stopped = {{3.01, 3.11}};
  expectOnly(playbackOf(scenario),
             {EventKind::kDroppedFrames, "cam1", "150 ms between two", {3.0, 3.15}, 0.01});
}

TEST(Events, MissingImuSamplesAreAGap) {
  expectOnly(withImu(stereoFlight(),
                     [](ImuSample&, double time_s) { return time_s < 3.0 || time_s > 3.3; }),
             {EventKind::kImuGap, "", "No IMU sample", {3.0, 3.3}});
}

TEST(Events, GapsCloseTogetherAreNamedByTheLongest) {
  const Flight flight = fly(withImu(stereoFlight(), [](ImuSample&, double time_s) {
    return time_s < 3.001 || (time_s > 3.299 && time_s < 3.401) || time_s > 3.439;
  }));
  ASSERT_EQ(flight.events(EventKind::kImuGap).size(), 1);
  EXPECT_THAT(flight.events(EventKind::kImuGap)[0].message, HasSubstr("300 ms"));
}

TEST(Events, ReadingsHeldAtTheRangeAreSaturation) {
  // Rolls of 5 rad/s on a gyroscope that is set to 250 deg/s.
  const Flight rolled = fly(withImu(smallScenario("rolls", 8.0), [](ImuSample& sample, double) {
    sample.gyro = sample.gyro.cwiseMin(250.0 * kDegree).cwiseMax(-250.0 * kDegree);
    return true;
  }));
  expectEvent(rolled.events(EventKind::kImuSaturation).at(0),
              {EventKind::kImuSaturation, "", "gyroscope is clipped at 250 deg/s", {6.45, 7.95}});

  const Flight shaken = fly(withImu(stereoFlight(), [](ImuSample& sample, double time_s) {
    if (kFault.contains(time_s)) sample.accel.z() += 15.0 * std::sin(2.0 * kPi * 37.0 * time_s);
    sample.accel.z() = std::min(sample.accel.z(), 2.0 * kGravity);
    return true;
  }));
  expectEvent(shaken.events(EventKind::kImuSaturation).at(0),
              {EventKind::kImuSaturation, "", "accelerometer is clipped at 2.0 g"});
}

TEST(Events, AHumIsVibrationButOneKnockIsNot) {
  const auto humming = [](Interval when) {
    return withImu(stereoFlight(), [when](ImuSample& sample, double time_s) {
      if (when.contains(time_s)) sample.accel.x() += 10.0 * std::sin(2.0 * kPi * 43.0 * time_s);
      return true;
    });
  };
  expectOnly(humming(kFault), {EventKind::kVibration, "", "accelerometer vibrates", kFault, 0.2});
  EXPECT_TRUE(fly(humming({3.0, 3.1})).events(EventKind::kVibration).empty());
}

TEST(Events, OneCameraThatOnlyTurnsHasTooLittleParallax) {
  Scenario scenario = smallScenario("mono", 10.0);
  // It flies until 4 s, and stands from 5 s on, turning about the camera.
  scenario.rig.cameras[0].body_from_camera.translation.setZero();
  scenario.path = [flown = scenario.path](double time_s) {
    const Pose pose = flown(time_s - easedTime(time_s, 4.0, 1.0));
    return Pose{expRotation({0.0, 0.0, 0.4 * easedTime(time_s, 4.0, 1.0)}) * pose.rotation,
                pose.translation};
  };
  const std::vector<Event> warnings = warningsOf(fly(playbackOf(scenario)));
  ASSERT_EQ(warnings.size(), 1) << listed(warnings);
  // Keyframes from the flight lend their parallax until their features have left the image.
  expectEvent(warnings[0], {EventKind::kLowParallax, "", "only turns", {6.0, 9.95}, 1.5});
}

TEST(Events, ACameraKnockedOutOfLineFailsItsCrossMatches) {
  std::vector<Event> warnings = warningsOf(fly(withSpoiltImages([](cv::Mat& pixels) {
    cv::warpAffine(pixels.clone(), pixels, cv::Matx23d(1, 0, 0, 0, 1, 9), pixels.size(),
                   cv::INTER_NEAREST, cv::BORDER_REFLECT);
  })));
  // Its features jump with each knock.
  std::erase_if(warnings, [](const Event& event) {
    return event.kind == EventKind::kOutliers && event.camera == "cam1";
  });
  ASSERT_EQ(warnings.size(), 1) << listed(warnings);
  expectEvent(warnings[0], {EventKind::kCrossMatch, "cam1", "its parent", kFault, 0.3});
}

TEST(Events, ASpikeOfAnAidIsRejectedAtItsTime) {
  Scenario scenario = smallScenario("thermal-flight", 14.0);
  scenario.open_air.value().range.spike_share = 0.0;
  const auto spiked =
      withFaults(scenario, {[](Samples& samples) {
                   for (RangeSample& sample : samples.ranges) {
                     if (Interval{11.0, 11.3}.contains(scenarioSeconds(sample.time)))
                       sample.range_m = 3.0;
                   }
                   for (PressureSample& sample : samples.pressures) {
                     if (Interval{12.0, 12.6}.contains(scenarioSeconds(sample.time)))
                       sample.pressure_pa += 900.0;
                   }
                 }});
  const Flight flight = fly(spiked, loadParams("thermal-flight"));
  for (const ExpectedEvent& expected :
       {ExpectedEvent{EventKind::kRangeRejected, "", "spike", {11.0, 11.3}, 0.25},
        {EventKind::kBarometerRejected, "", "far from the estimate", {12.0, 12.6}, 0.25}}) {
    ASSERT_EQ(flight.events(expected.kind).size(), 1) << listed(warningsOf(flight));
    expectEvent(flight.events(expected.kind)[0], expected);
  }
}

TEST(Events, DarknessPastTheLongestCoastIsARestart) {
  Scenario scenario = smallScenario("blackout", 7.0);
  for (CameraBehaviour& camera : scenario.cameras) camera.dark = {kFault};
  Params params;
  params.health.max_coast_s = 1.0;
  const Flight flight = fly(playbackOf(scenario), params);
  expectEvent(flight.events(EventKind::kCoasting).at(0),
              {EventKind::kCoasting, "", "IMU alone", {2.5, 3.5}, 0.2});
  ASSERT_EQ(flight.events(EventKind::kRestart).size(), 1);
  EXPECT_NEAR(flight.events(EventKind::kRestart)[0].start_s, 3.5, 0.2);
  EXPECT_GT(flight.events(EventKind::kRestart)[0].end_s, kFault.end_s);
}

TEST(Events, OneCameraAtConstantSpeedIsToldThatItsScaleIsInDoubt) {
  Scenario scenario = smallScenario("mono", 7.0);
  EXPECT_TRUE(fly(playbackOf(scenario)).events(EventKind::kWeakMotion).empty());
  scenario.follow({[](double time_s) { return Pose{Quaterniond::Identity(), {time_s, 0.0, 0.0}}; },
                   9.0,
                   {Vector3d::Zero(), Vector3d(9.0, 0.0, 0.0)}});
  EXPECT_THAT(fly(playbackOf(scenario)).events(EventKind::kWeakMotion).at(0).message,
              HasSubstr("too little acceleration"));
}

TEST(Events, EachRemedyNamesOnlySettingsThatExist) {
  const std::regex key(R"([a-z_]+\.[a-z_]+)");
  for (std::size_t i = 0; i < kEventKindNames.names.size(); ++i) {
    const EventAdvice advice = adviceFor(static_cast<EventKind>(i));
    EXPECT_FALSE(advice.remedy.empty());
    const std::string text = advice.remedy + ' ' + advice.parameter;
    for (auto match = std::sregex_iterator(text.begin(), text.end(), key);
         match != std::sregex_iterator(); ++match)
      EXPECT_EQ(errorOf([&] { std::ignore = findParam(match->str()); }), "");
  }
}

}  // namespace
}  // namespace boresight::test
