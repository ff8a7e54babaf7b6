#include "estimator/report.h"

#include <algorithm>
#include <numeric>

namespace boresight {

std::size_t CameraReport::aliveCount() const {
  return static_cast<std::size_t>(std::ranges::count_if(tracks, &TrackReport::alive));
}

std::optional<double> CameraReport::predictionErrorPx() const {
  double sum = 0.0;
  int count = 0;
  for (const TrackReport& track : tracks) {
    if (track.fate != TrackFate::kTracked) continue;
    sum += (track.position - track.predicted).squaredNorm();
    ++count;
  }
  if (count == 0) return std::nullopt;
  return std::sqrt(sum / count);
}

const TrackReport* CameraReport::find(TrackId id) const {
  const auto found = std::ranges::lower_bound(tracks, id, {}, &TrackReport::id);
  return found != tracks.end() && found->id == id ? &*found : nullptr;
}

double FrameReport::attitudeSigmaRad() const {
  return covariance ? std::sqrt(covariance->diagonal().head<3>().sum()) : NAN;
}

double FrameReport::positionSigmaM() const {
  return covariance ? std::sqrt(covariance->diagonal().tail<3>().sum()) : NAN;
}

double StageTimes::total() const { return std::accumulate(ms.begin(), ms.end(), 0.0); }

}  // namespace boresight
