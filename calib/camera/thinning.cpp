#include "calib/camera/thinning.h"

#include <map>
#include <set>

#include <Eigen/SVD>

#include "calib/target/homography.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Something that views can have in common: a camera, and a part of its image, a tilt or a partner.
enum class Trait : std::uint8_t { kPart, kTilt, kPartner };
using Merit = std::tuple<std::size_t, Trait, int>;

/// Its size shows in the board's foreshortening, and its direction in where the board grows.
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
  std::map<Merit, double> merits;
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
      candidate.merits[{view.camera, Trait::kPart, part}] = sharpness;
    }
    candidate.merits[{view.camera, Trait::kTilt, tiltClass(*capture.board, view.detection)}] =
        4.0 * sharpness;
    for (const std::size_t other : candidate.cameras)
      candidate.merits[{other, Trait::kPartner, view.camera}] = 10.0 * sharpness;
    candidate.cameras.push_back(view.camera);
  }
  return candidates;
}

}  // namespace

void thinViews(Capture& capture) {
  constexpr int kLeastShared = 15;
  std::map<std::size_t, Candidate> candidates = candidatesOf(capture);
  std::map<Merit, int> had;
  std::vector<std::size_t> views(capture.cameras.size());
  std::set<std::size_t> kept;
  const auto gain = [&](const auto& entry) {
    bool wanted = std::ranges::any_of(
        entry.second.cameras, [&](std::size_t camera) { return views[camera] < kMostViews; });
    double sum = 0.0;
    for (const auto& [merit, weight] : entry.second.merits) {
      sum += weight / (1.0 + had[merit]);
      wanted = wanted || (std::get<Trait>(merit) == Trait::kPartner && had[merit] < kLeastShared);
    }
    return wanted ? sum : 0.0;
  };
  while (!candidates.empty()) {
    const auto best = std::ranges::max_element(candidates, {}, gain);
    if (gain(*best) == 0.0) break;
    for (const auto& [merit, weight] : best->second.merits) ++had[merit];
    for (const std::size_t camera : best->second.cameras) ++views[camera];
    kept.insert(best->first);
    candidates.erase(best);
  }
  // Of a short recording the images without a board stay too, to be looked at.
  if (!candidates.empty() || capture.views.size() > 2 * kMostViews * capture.cameras.size())
    std::erase_if(capture.views, [&](const View& view) { return !kept.contains(view.instant); });
}

}  // namespace boresight
