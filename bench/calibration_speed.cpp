#include <chrono>
#include <map>

#include <fmt/core.h>
#include <opencv2/aruco.hpp>
#include <opencv2/calib3d.hpp>

#include "bench/topics.h"
#include "calib/camera/calibration.h"
#include "io/open/open_log.h"

namespace boresight::bench {
namespace {

struct Timing {
  double detect_s = 0.0;
  double solve_s = 0.0;
  std::size_t corners = 0;
  double rms_px = 0.0;
};

class Stopwatch {
 public:
  double lap() {
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now - std::exchange(start_, now)).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

Timing timeOurs(const std::shared_ptr<const Log>& log, const Target& target,
                std::optional<LensModel> model, int threads) {
  const Executor executor(threads);
  Stopwatch watch;
  Timing timing;
  const Capture capture = captureTarget(log, target, {}, executor, {});
  timing.detect_s = watch.lap();
  const CameraCalibration calibration = calibrateCameras(capture, model, executor, {});
  timing.solve_s = watch.lap();
  for (const CameraResult& camera : calibration.cameras) {
    timing.corners += camera.corners;
    timing.rms_px = std::max(timing.rms_px, camera.rms_px);
  }
  return timing;
}

using StockView = std::map<int, cv::Point2f>;

/// As it comes, but for the border of two cells, without which it finds no tag.
StockView detectWithOpenCv(const Image& image, const Board& board) {
  cv::Mat1b grey(image.height, image.width);
  std::ranges::copy(image.pixels, grey[0]);
  std::vector<std::vector<cv::Point2f>> corners;
  std::vector<int> ids;
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 7
  const auto parameters = cv::aruco::DetectorParameters::create();
  parameters->markerBorderBits = 2;
  cv::aruco::detectMarkers(grey, cv::aruco::getPredefinedDictionary(cv::aruco::DICT_APRILTAG_36h11),
                           corners, ids, parameters);
#else
  cv::aruco::DetectorParameters parameters;
  parameters.markerBorderBits = 2;
  cv::aruco::ArucoDetector(cv::aruco::getPredefinedDictionary(cv::aruco::DICT_APRILTAG_36h11),
                           parameters)
      .detectMarkers(grey, corners, ids);
#endif
  StockView view;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    // Clockwise from the top left of its own picture, which Kalibr prints upside down.
    for (int k = 0; k < 4 && ids[i] < std::ssize(board.markers()); ++k)
      view[4 * ids[i] + (5 - k) % 4] = corners[i][k];
  }
  return view;
}

Timing timeOpenCv(const Log& log, const Board& board, int threads) {
  cv::setNumThreads(threads);
  Stopwatch watch;
  Timing timing;
  std::array<std::vector<StockView>, 2> views;
  for (std::size_t camera = 0; camera < 2; ++camera) {
    for (std::size_t i = 0; i < log.index().cameras[camera].times.size(); ++i)
      timing.corners +=
          views.at(camera).emplace_back(detectWithOpenCv(log.readImage(camera, i), board)).size();
  }
  timing.detect_s = watch.lap();

  // The corners that cameras a and b both have, on the board and in a's images.
  const auto shared = [&](std::size_t a, std::size_t b) {
    std::pair<std::vector<std::vector<cv::Point3f>>, std::vector<std::vector<cv::Point2f>>> lists;
    for (std::size_t i = 0; i < views[0].size(); ++i) {
      std::vector<cv::Point3f> points;
      std::vector<cv::Point2f> pixels;
      for (const auto& [id, pixel] : views.at(a)[i]) {
        if (!views.at(b)[i].contains(id)) continue;
        const Eigen::Vector2f at = board.points()[id].at.cast<float>();
        points.emplace_back(at.x(), at.y(), 0.0F);
        pixels.push_back(pixel);
      }
      if (points.size() < 12) continue;
      lists.first.push_back(points);
      lists.second.push_back(pixels);
    }
    return lists;
  };
  const cv::Size size(log.index().cameras[0].width, log.index().cameras[0].height);
  std::array<cv::Mat, 2> matrices;
  std::array<cv::Mat, 2> distortions;
  for (std::size_t camera = 0; camera < 2; ++camera) {
    const auto [points, pixels] = shared(camera, camera);
    timing.rms_px = std::max(
        timing.rms_px, cv::calibrateCamera(points, pixels, size, matrices.at(camera),
                                           distortions.at(camera), cv::noArray(), cv::noArray()));
  }
  cv::Mat rotation;
  cv::Mat translation;
  cv::stereoCalibrate(shared(0, 1).first, shared(0, 1).second, shared(1, 0).second, matrices[0],
                      distortions[0], matrices[1], distortions[1], size, rotation, translation,
                      cv::noArray(), cv::noArray());
  timing.solve_s = watch.lap();
  cv::setNumThreads(0);
  return timing;
}

}  // namespace

void calibrationSpeed(const Settings& settings) {
  const std::optional<std::string> folder = settings.realData("calibration/euroc-aprilgrid");
  if (!folder) return;
  const std::shared_ptr<const Log> log = openLog(*folder);
  const Target target = targetOfLog(*folder).value();
  printTable("EuRoC's 52 stereo pairs: the run of median time in three, decoding included",
             "program | threads | detection s | solve s | times as fast | corners | RMS px");
  for (const int threads : {1, 2}) {
    std::array<std::vector<Timing>, 3> runs;
    for (int repeat = 0; repeat < 3; ++repeat) {
      runs[1].push_back(timeOurs(log, target, LensModel::kKb4, threads));
      runs[2].push_back(timeOurs(log, target, std::nullopt, threads));
      runs[0].push_back(timeOpenCv(*log, Board(target), threads));
    }
    const auto total = [](const Timing& timing) { return timing.detect_s + timing.solve_s; };
    for (std::size_t i = 0; i < runs.size(); ++i) {
      std::ranges::sort(runs[i], {}, total);
      const Timing& usual = runs[i][1];
      fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.1f} | {} | {:.3f} |\n",
                 std::array{"OpenCV " CV_VERSION, "Boresight, kb4", "Boresight, auto"}.at(i),
                 threads, usual.detect_s, usual.solve_s, total(runs[0][1]) / total(usual),
                 usual.corners, usual.rms_px);
    }
  }
}

}  // namespace boresight::bench
