#include "calib/camera/thinning.h"

#include <map>
#include <set>

#include <Eigen/SVD>

#include "calib/target/homography.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Views are counted in bins, each for one camera and a part of its image, a tilt class or a
/// partner camera. A view gains most in the bins that are still nearly empty.
enum class BinKind : std::uint8_t { kPart, kTilt, kPartner };
using CoverageBin = std::tuple<std::size_t, BinKind, int>;

/// Classifies the board's tilt by size, from its foreshortening, and by direction, from the
/// perspective terms of its homography. Class 0 faces the camera.
int tiltClass(const Board& board, const Detection& detection) {
  std::vector<PlaneMatch> matches;
  matches.reserve(detection.corners.size());
  for (const Corner& corner : detection.corners)
    matches.push_back({board.points()[corner.id].at, corner.pixel});
  const Homography view = fitHomography(matches).value_or(Homography{});
  const Matrix2d jacobian = view.jacobian(matches[matches.size() / 2].at);
  const Vector2d lengths = jacobian.jacobiSvd().singularValues();
  const double tilt = std::acos(lengths[1] / lengths[0]);
  if (!(tilt > 18.0 * kDegree)) return 0;
  const Eigen::RowVector2d away = view.matrix.bottomLeftCorner<1, 2>() * jacobian.inverse();
  return (tilt < 35.0 * kDegree ? 1 : 8) +
         static_cast<int>(3.0 + 3.0 * std::atan2(away.y(), away.x()) / kPi);
}

struct Candidate {
  std::map<CoverageBin, double> bin_weights;
  std::vector<std::size_t> cameras;
};

std::map<std::size_t, Candidate> candidatesOf(const Capture& capture) {
  std::vector<std::vector<double>> blurs(capture.cameras.size());
  for (const View& view : capture.views) {
    if (view.usable()) blurs[view.camera].push_back(view.detection.blur_px);
  }
  std::map<std::size_t, Candidate> candidates;
  for (const View& view : capture.views) {
    if (!view.usable()) continue;
    Candidate& candidate = candidates[view.instant];
    const Camera& camera = capture.cameras[view.camera].camera;
    const double sharpness =
        square(std::min(1.0, quantile(blurs[view.camera], 0.25) / view.detection.blur_px));
    for (const Corner& corner : view.detection.corners) {
      const int part = static_cast<int>(8.0 * corner.pixel.x() / camera.width) +
                       8 * static_cast<int>(6.0 * corner.pixel.y() / camera.height);
      candidate.bin_weights[{view.camera, BinKind::kPart, part}] = sharpness;
    }
    candidate
        .bin_weights[{view.camera, BinKind::kTilt, tiltClass(*capture.board, view.detection)}] =
        4.0 * sharpness;
    for (const std::size_t other : candidate.cameras)
      candidate.bin_weights[{other, BinKind::kPartner, view.camera}] = 10.0 * sharpness;
    candidate.cameras.push_back(view.camera);
  }
  return candidates;
}

}  // namespace

void thinViews(Capture& capture) {
  constexpr int kLeastShared = 15;
  std::map<std::size_t, Candidate> candidates = candidatesOf(capture);
  std::map<CoverageBin, int> bin_counts;
  std::vector<std::size_t> views(capture.cameras.size());
  std::set<std::size_t> kept;
  const auto gain = [&](const auto& entry) {
    bool wanted = std::ranges::any_of(
        entry.second.cameras, [&](std::size_t camera) { return views[camera] < kMostViews; });
    double sum = 0.0;
    for (const auto& [bin, weight] : entry.second.bin_weights) {
      sum += weight / (1.0 + bin_counts[bin]);
      wanted =
          wanted || (std::get<BinKind>(bin) == BinKind::kPartner && bin_counts[bin] < kLeastShared);
    }
    return wanted ? sum : 0.0;
  };
  while (!candidates.empty()) {
    const auto best = std::ranges::max_element(candidates, {}, gain);
    if (gain(*best) == 0.0) break;
    for (const auto& [bin, weight] : best->second.bin_weights) ++bin_counts[bin];
    for (const std::size_t camera : best->second.cameras) ++views[camera];
    kept.insert(best->first);
    candidates.erase(best);
  }
  // A short recording keeps its images without a board too, so that the user can inspect them.
  if (!candidates.empty() || capture.views.size() > 2 * kMostViews * capture.cameras.size())
    std::erase_if(capture.views, [&](const View& view) { return !kept.contains(view.instant); });
}

}  // namespace boresight
