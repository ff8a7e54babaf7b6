#include "estimator/frontend/camera_tracks.h"

#include <algorithm>

#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track_gates.h"

namespace boresight {

bool CameraTracks::isMasked(const Eigen::Vector2f& pixel) const {
  return anyCovers(camera->masks, pixel.cast<double>(), kBorderPx);
}

Eigen::Vector2f CameraTracks::stepNear(const Eigen::Vector2f& pixel) const {
  const auto nearest = std::ranges::min_element(tracks, {}, [&](const Track& track) {
    return track.age > 0 ? (track.warp.centre - pixel).squaredNorm() : INFINITY;
  });
  return nearest != tracks.end() ? nearest->last_step : Eigen::Vector2f::Zero();
}

std::optional<Warp> CameraTracks::expect(const Track& track, const CameraPrediction& prediction,
                                         double typical_inverse_range,
                                         const Params::Frontend& params) const {
  if (track.gates.fixed) return Warp{track.warp.centre};
  if (isPredicted(prediction, params)) {
    const auto in_row = [&](double share) {
      return track.seenFrom(*camera, prediction.betweenRows(share, track.readout_share),
                            track.inverse_range.value_or(typical_inverse_range));
    };
    // With a rolling shutter the capture time depends on the row, so predict again at the predicted
    // row.
    std::optional<Warp> guess = in_row(track.readout_share);
    if (guess && prediction.shutter.rolls())
      guess = in_row(std::clamp(camera->readoutShare(guess->centre.y()), -0.5, 0.5));
    return guess;
  }
  Warp guess{track.warp.centre};
  // Without an IMU, assume constant velocity in the image.
  if (params.imu_prediction) guess.centre += track.last_step;
  return guess;
}

bool CameraTracks::passesGradient(const Track& track, const Params::Gates& params, TrackId& next_id,
                                  CameraReport& report) const {
  const Eigen::Vector2f& pixel = track.warp.centre;
  if (!params.gradient || sobelGradient(last.level(0), pixel.cast<int>()) >= params.min_gradient)
    return true;
  report.tracks.push_back({next_id++, 0, pixel, pixel, TrackFate::kWeakGradient});
  return false;
}

void CameraTracks::add(std::span<std::optional<Track>> fresh, TrackFate fate,
                       CameraReport& report) {
  for (std::optional<Track>& track : fresh) {
    if (!track || isMasked(track->warp.centre)) continue;
    track->gates.held = track->gates.held || track->gates.fixed;
    const TrackId id = track->id;
    track->last_step = stepNear(track->warp.centre);
    report.tracks.insert(std::ranges::upper_bound(report.tracks, id, {}, &TrackReport::id),
                         {id, 0, track->warp.centre, track->warp.centre, fate});
    tracks.insert(std::ranges::upper_bound(tracks, id, {}, &Track::id), std::move(*track));
  }
}

}  // namespace boresight
