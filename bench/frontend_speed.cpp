#include <fmt/core.h>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "bench/topics.h"
#include "core/base/statistics.h"
#include "estimator/pixels/kernels.h"
#include "estimator/pixels/pyramid.h"
#include "io/log/cached_log.h"
#include "io/open/open_log.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {
namespace {

/// OpenCV's pyramidal Lucas-Kanade tracker as odometry uses it: with its default window and levels,
/// a backward check, and new corners when a fifth are gone.
class OpenCvTracker {
 public:
  explicit OpenCvTracker(int features) : features_(features) {}

  /// Returns how many features it followed into the image.
  std::size_t take(const cv::Mat1b& image) {
    std::vector<cv::Mat> pyramid;
    cv::buildOpticalFlowPyramid(image, pyramid, {21, 21}, 3);
    if (!points_.empty()) follow(pyramid);
    const std::size_t followed = points_.size();
    if (const int missing = features_ - static_cast<int>(followed); 5 * missing > features_) {
      constexpr int kApartPx = 20;
      cv::Mat1b free(image.size(), 255);
      for (const cv::Point2f& point : points_) cv::circle(free, point, kApartPx, 0, cv::FILLED);
      std::vector<cv::Point2f> corners;
      cv::goodFeaturesToTrack(image, corners, missing, 0.01, kApartPx, free);
      points_.insert(points_.end(), corners.begin(), corners.end());
    }
    last_ = std::move(pyramid);
    return followed;
  }

 private:
  void follow(const std::vector<cv::Mat>& pyramid) {
    std::vector<cv::Point2f> found;
    std::vector<cv::Point2f> back;
    std::vector<std::uint8_t> went;
    std::vector<std::uint8_t> returned;
    cv::calcOpticalFlowPyrLK(last_, pyramid, points_, found, went, cv::noArray());
    cv::calcOpticalFlowPyrLK(pyramid, last_, found, back, returned, cv::noArray());
    std::vector<cv::Point2f> kept;
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (went[i] != 0 && returned[i] != 0 && cv::norm(back[i] - points_[i]) < 0.5)
        kept.push_back(found[i]);
    }
    points_ = std::move(kept);
  }

  int features_;
  std::vector<cv::Mat> last_;
  std::vector<cv::Point2f> points_;
};

void compareTrackers(const std::string& name, const std::string& source, const Params& params) {
  const std::shared_ptr<const Log> log = cacheImages(openLog(source), 2);
  const auto playback =
      std::make_shared<const Playback>(log, std::nullopt, Selection{{"cam0"}, {}, {}});
  Runner ours(playback, params, EstimatorMode::kTrackOnly);
  OpenCvTracker theirs(params.threshold.budget);
  Analysis analysis;
  double their_ms = 0.0;
  std::size_t their_count = 0;
  for (std::size_t i = 0; !ours.finished(); ++i) {
    analysis.add(*playback, ours.step({Executor(1), threadCpuMs}));
    const Image image = log->readImage(0, i);
    cv::Mat1b grey(image.height, image.width);
    std::ranges::copy(image.pixels, grey.begin());
    const double before_ms = threadCpuMs();
    their_count += theirs.take(grey);
    their_ms += threadCpuMs() - before_ms;
  }
  fmt::print("| {} | {:.2f} | {:.0f} | {:.2f} | {:.0f} |\n", name, analysis.msPerFrame(),
             analysis.cameras[0].trackedPerImage(), analysis.perFrame(their_ms),
             analysis.perFrame(static_cast<double>(their_count)));
}

/// The median of some rounds, in microseconds.
double medianUs(const std::function<void()>& work) {
  std::vector<double> times(201);
  for (double& time : times) {
    const double before_ms = threadCpuMs();
    work();
    time = 1e3 * (threadCpuMs() - before_ms);
  }
  return median(times);
}

void compareKernels(const Image& image) {
  printTable("Kernels on a simulated 640 x 480 image, microseconds",
             "instructions | halving | FAST | 1000 turned patches | 1000 upright patches");
  Image half(image.width / 2, image.height / 2, 16);
  for (const PixelKernels& kernels : supportedKernels()) {
    const auto corners = [&] {
      PixelKernels::Scores scores{};
      for (int y = 4; y < image.height - 4; ++y) {
        for (int x = 4; x < image.width - 20; x += PixelKernels::kScoredPixels)
          kernels.score_corners(image, x, y, 20 * Pyramid::kCountsPerGreyLevel, scores);
      }
    };
    const auto patches = [&](PixelKernels::Sampler sampler) {
      return medianUs([&] {
        std::array<float, 100> values{};
        for (int i = 0; i < 1000; ++i)
          sampler(image, {Eigen::Vector2f::Constant(20.0F + 0.4F * static_cast<float>(i))},
                  values.data());
      });
    };
    fmt::print("| {} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |\n", kernels.name,
               medianUs([&] { kernels.halve(image, half); }), medianUs(corners),
               patches(kernels.sample_8), patches(kernels.sample_upright_10));
  }
}

}  // namespace

void frontendSpeed(const Settings& settings) {
  cv::setNumThreads(0);
  printTable("One camera's front end against OpenCV's pyramidal tracker",
             "images | ours, ms | features followed | OpenCV, ms | features followed");
  const Params params = settings.paramsOf({});
  compareTrackers("`mono` (simulated)", "sim:mono", params);
  for (const auto& [name, clip] :
       {std::pair("MH01", "euroc-mh01-stereo"), {"MH05", "euroc-mh05-mono"}}) {
    if (const auto folder = settings.realData(std::string("logs/") + clip))
      compareTrackers(name, *folder, params);
  }
  cv::setNumThreads(-1);
  compareKernels(openLog("sim:stereo")->readImage(0, 100));
}

}  // namespace boresight::bench
