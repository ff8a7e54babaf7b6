#pragma once

#include <array>
#include <map>
#include <vector>

#include "estimator/report.h"

namespace boresight {

/// How the tracks of one camera fared over a flight.
struct TrackStatistics {
  std::size_t images = 0;
  std::array<std::size_t, kTrackFateNames.names.size()> fates{};
  /// `ended` counts the lost tracks by their length in images; `alive` has each live track's
  /// length.
  std::map<std::size_t, std::size_t> ended;
  std::vector<std::size_t> alive;
  double prediction_squares = 0.0;

  void add(const CameraReport& report);
  /// Adds another camera's tracks.
  void add(const TrackStatistics& other);

  [[nodiscard]] std::size_t count(TrackFate fate) const {
    return fates.at(static_cast<std::size_t>(fate));
  }
  [[nodiscard]] std::size_t started() const {
    return count(TrackFate::kDetected) + count(TrackFate::kMatched);
  }
  /// The mean number of features that were tracked from the previous image.
  [[nodiscard]] double trackedPerImage() const;
  [[nodiscard]] double meanLife() const;
  [[nodiscard]] std::size_t medianLife() const;
  [[nodiscard]] double predictionErrorPx() const;
};

}  // namespace boresight
