#include <opencv2/imgproc.hpp>

#include "estimator/conditioning/clahe.h"
#include "estimator/conditioning/thermal_feed.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

Image thermalImageOf(const std::function<double(int, int)>& counts) {
  Image image(192, 144, 16);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x)
      image.row(y)[x] = static_cast<std::uint16_t>(std::lround(counts(x, y)));
  }
  return image;
}

double rollingScene(double x, double y) {
  return 8000.0 + 60.0 * std::sin(0.09 * x + 0.05 * y) + 40.0 * std::sin(0.13 * y - 0.04 * x);
}

cv::Mat1f matOf(Image image) {
  cv::Mat1f values;
  cv::Mat(image.height, image.width, CV_16U, image.pixels.data()).convertTo(values, CV_32F);
  return values;
}

Image conditioned(const Image& raw, const Params::Thermal& params = Params().thermal) {
  Image result;
  conditionThermal(raw, measureLevels(raw), nullptr, params, result);
  return result;
}

TEST(ThermalImage, BlursAsOpenCvDoes) {
  Random random(71);
  const Image raw =
      thermalImageOf([&](int x, int y) { return rollingScene(x, y) + 4.0 * random.normal(); });
  Params::Thermal params = Params().thermal;
  params.clip_limit = 1.0;  // A plain stretch.
  cv::Mat1f expected;
  cv::GaussianBlur(matOf(raw), expected, {3, 3}, 1.0, 1.0, cv::BORDER_REPLICATE);
  cv::Mat1f ours = matOf(conditioned(raw, params));
  for (cv::Mat1f* values : {&expected, &ours})
    cv::normalize(*values, *values, 0.0, 255.0, cv::NORM_MINMAX);
  EXPECT_LT(cv::norm(ours, expected, cv::NORM_INF), 0.1);
}

TEST(ThermalImage, EqualisesAsOpenCvDoes) {
  Random random(72);
  Image image = thermalImageOf([&](int x, int y) {
    return 32768.0 + (40.0 + x) * (rollingScene(3 * x, 3 * y) - 8000.0) + 1500.0 * random.normal();
  });
  cv::Mat bytes;
  matOf(image).convertTo(bytes, CV_8U, 1.0 / 256.0);
  const cv::Mat before = bytes.clone();
  cv::createCLAHE(40.0, {3, 3})->apply(before, bytes);
  equaliseTiles(image, 3, 40.0F, {0.0F, 255.0F});
  const auto mean_distance = [&](const cv::Mat& other) {
    return cv::norm(matOf(image), cv::Mat1f(other), cv::NORM_L1) /
           static_cast<double>(other.total());
  };
  EXPECT_LT(mean_distance(bytes), 3.5);
  EXPECT_GT(mean_distance(before), 20.0);
}

TEST(ThermalImage, IgnoresTheOffsetKeepsItsDepthAndRemovesHotPixels) {
  const Image plain = conditioned(thermalImageOf(rollingScene));
  EXPECT_LT(cv::norm(matOf(conditioned(thermalImageOf(
                         [](int x, int y) { return rollingScene(x, y) + 41000.0; }))),
                     matOf(plain), cv::NORM_INF),
            32.0)
      << "half a grey level";
  EXPECT_GT(std::set(plain.pixels.begin(), plain.pixels.end()).size(), 5000);
  const Image hot = conditioned(thermalImageOf(
      [](int x, int y) { return rollingScene(x, y) + (x == 51 && y == 40 ? 3000.0 : 0.0); }));
  EXPECT_LT(cv::norm(matOf(hot), matOf(plain), cv::NORM_INF), 2 * 64.0);
}

TEST(ThermalImage, DoesNotRaiseABlankScenesNoise) {
  Random random(73);
  cv::Scalar mean;
  cv::Scalar deviation;
  cv::meanStdDev(
      matOf(conditioned(thermalImageOf([&](int, int) { return 9000.0 + 5.0 * random.normal(); }))),
      mean, deviation);
  EXPECT_NEAR(deviation[0] / 64.0, Params().thermal.max_noise, 0.3);
}

TEST(ThermalImage, TakesAnySize) {
  for (const auto& [width, height] : {std::pair(1, 1), {2, 9}, {17, 3}, {33, 31}}) {
    ThermalFeed feed;
    Image result;
    for (int i = 0; i < 40; ++i)
      ASSERT_TRUE(feed.take(Image(width, height, 16), 0, ThermalFeed::Tracks::kNone,
                            Params().thermal, result));
    EXPECT_EQ(std::pair(result.width, result.height), std::pair(width, height));
  }
}

TEST(StripeLearner, FindsTheSensorsStripesBehindAMovingScene) {
  Random random(74);
  const VectorXd columns = randomVector(random, 192, 4.0);
  const VectorXd rows = randomVector(random, 144, 3.0);
  StripeLearner learner;
  for (int i = 0; i < 160; ++i)
    learner.add(thermalImageOf([&](int x, int y) {
                  return rollingScene(x + 5 * i, y + 3 * i) + columns[x] + rows[y] +
                         2.0 * random.normal();
                }),
                2.0F);
  const auto left = [](const VectorXd& truth, const std::vector<float>& found) {
    return (truth - Eigen::Map<const Eigen::VectorXf>(found.data(), truth.size()).cast<double>())
               .norm() /
           truth.norm();
  };
  EXPECT_LT(left(columns, learner.stripes()->columns), 0.45);
  EXPECT_LT(left(rows, learner.stripes()->rows), 0.45);
}

TEST(ThermalFeed, PassesOverRepeatsAndTheShutterButNotForEver) {
  Random random(75);
  const auto shutter = [&] {
    return thermalImageOf([&](int, int) { return 7000.0 + 2.0 * random.normal(); });
  };
  Image scene =
      thermalImageOf([&](int x, int y) { return rollingScene(x, y) + 2.0 * random.normal(); });
  ThermalFeed feed;
  Image result;
  Nanoseconds time = 0;
  const auto take = [&](const Image& image) {
    return feed.take(image, time += kSecond / 30, ThermalFeed::Tracks::kMoving, Params().thermal,
                     result);
  };
  EXPECT_TRUE(take(scene));
  for (int x = 0; x < scene.width; ++x) ++scene.row(0)[x];  // A frame counter.
  EXPECT_FALSE(take(scene));
  int passed_over = 0;
  while (passed_over < 200 && !take(shutter())) ++passed_over;
  EXPECT_NEAR(passed_over, 44, 1);
}

TEST(ThermalImage, RealFramesKeepAHundredFeatures) {
  SKIP_WITHOUT_REAL_DATA();
  const Scratch scratch;
  for (const char* preset : {"default", "thermal-flight"}) {
    const nlohmann::json camera = program({"run", realData("logs/thermal-drive"), "--track-only",
                                           "--params", preset, "--out", scratch / "out", "--json"})
                                      .json()["cameras"][0];
    EXPECT_GE(camera["tracked_per_image"], 100.0) << preset;
    EXPECT_GE(camera["median_life_frames"], 10) << preset;
  }
}

}  // namespace
}  // namespace boresight::test
