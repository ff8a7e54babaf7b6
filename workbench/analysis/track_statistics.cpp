#include "workbench/analysis/track_statistics.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

double quotient(double total, std::size_t count) {
  return count == 0 ? 0.0 : total / static_cast<double>(count);
}

}  // namespace

void TrackStatistics::add(const CameraReport& report) {
  if (!report.has_image) return;
  ++images;
  alive.clear();
  for (const TrackReport& track : report.tracks) {
    ++fates.at(static_cast<std::size_t>(track.fate));
    if (track.fate == TrackFate::kTracked)
      prediction_squares += (track.position - track.predicted).squaredNorm();
    if (track.alive()) {
      alive.push_back(track.age + 1);
    } else if (track.age > 0) {
      ++ended[track.age];
    }
  }
}

void TrackStatistics::add(const TrackStatistics& other) {
  images += other.images;
  std::ranges::transform(fates, other.fates, fates.begin(), std::plus());
  for (const auto& [length, count] : other.ended) ended[length] += count;
  alive.insert(alive.end(), other.alive.begin(), other.alive.end());
  prediction_squares += other.prediction_squares;
}

double TrackStatistics::trackedPerImage() const {
  return quotient(static_cast<double>(count(TrackFate::kTracked)),
                  std::max<std::size_t>(images, 1) - 1);
}

double TrackStatistics::meanLife() const {
  return quotient(static_cast<double>(started() + count(TrackFate::kTracked)), started());
}

std::size_t TrackStatistics::medianLife() const {
  std::map<std::size_t, std::size_t> lives = ended;
  for (const std::size_t life : alive) ++lives[life];
  std::size_t shorter = 0;
  for (const auto& [life, tracks] : lives) {
    shorter += tracks;
    if (2 * shorter >= started()) return life;
  }
  return 0;
}

double TrackStatistics::predictionErrorPx() const {
  return std::sqrt(quotient(prediction_squares, count(TrackFate::kTracked)));
}

}  // namespace boresight
