#include <chrono>

#include <opencv2/imgproc.hpp>

#include "bench/topics.h"
#include "core/base/statistics.h"
#include "estimator/conditioning/thermal_feed.h"
#include "io/open/open_log.h"

namespace boresight::bench {
namespace {

double wallMs(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

void compareConditioning(const std::string& name, const Log& log, std::size_t first) {
  constexpr std::size_t kImages = 25;
  constexpr int kRounds = 8;
  std::vector<Image> images;
  images.reserve(kImages);
  for (std::size_t i = 0; i < kImages; ++i) images.push_back(log.readImage(0, first + i));
  const Params::Thermal params = Params().thermal;
  const cv::Ptr<cv::CLAHE> clahe = cv::createCLAHE(params.clip_limit, {params.tiles, params.tiles});
  ThermalFeed feed;
  Image result;
  cv::Mat blurred;
  cv::Mat equalised;
  std::vector<double> ours;
  std::vector<double> theirs;
  for (int round = 0; round < kRounds; ++round) {
    for (Image& image : images) {
      ours.push_back(
          wallMs([&] { feed.take(image, 0, ThermalFeed::Tracks::kMoving, params, result); }));
      theirs.push_back(wallMs([&] {
        cv::GaussianBlur(cv::Mat(image.height, image.width, CV_16U, image.pixels.data()), blurred,
                         {3, 3}, params.blur_px);
        clahe->apply(blurred, equalised);
      }));
    }
  }
  fmt::print("| {} | {:.2f} | {:.2f} | {:.1f} |\n", name, median(ours), median(theirs),
             median(theirs) / median(ours));
}

}  // namespace

void conditioningSpeed(const Settings& settings) {
  cv::setNumThreads(1);
  printTable("Conditioning of a 640 x 512 image on one thread",
             "images | ours, ms | OpenCV's blur and CLAHE, ms | ratio");
  compareConditioning("simulated", *openLog("sim:thermal-flight", {}), 1000);
  if (const auto clip = settings.realData("logs/thermal-drive"))
    compareConditioning("thermal-drive", *openLog(*clip, {}), 0);
  cv::setNumThreads(-1);
}

}  // namespace boresight::bench
