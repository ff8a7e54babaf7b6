#pragma once

#include <array>
#include <map>
#include <vector>

#include "workbench/analysis/consistency.h"
#include "workbench/analysis/refinement.h"
#include "workbench/events/events.h"

namespace boresight {

/// How the tracks of one camera fared over a flight.
struct TrackStatistics {
  std::size_t images = 0;
  std::array<std::size_t, kTrackFateNames.names.size()> fates{};
  /// How many tracks lasted each number of images, lost ones and those still alive.
  std::map<std::size_t, std::size_t> ended;
  std::vector<std::size_t> alive;
  double prediction_squares = 0.0;

  void add(const CameraReport& report);

  [[nodiscard]] std::size_t count(TrackFate fate) const {
    return fates.at(static_cast<std::size_t>(fate));
  }
  [[nodiscard]] std::size_t started() const {
    return count(TrackFate::kDetected) + count(TrackFate::kMatched);
  }
  /// Those followed from the image before, on average.
  [[nodiscard]] double trackedPerImage() const;
  [[nodiscard]] double meanLife() const;
  [[nodiscard]] std::size_t medianLife() const;
  [[nodiscard]] double predictionErrorPx() const;
};

/// The figures of a flight, gathered from its reports.
struct FlightSummary {
  std::size_t frames = 0;
  std::size_t keyframes = 0;
  Trajectory trajectory;
  /// The output filter's poses: how many, one for each frame to be scored, and their largest step.
  std::size_t output_poses = 0;
  Trajectory output_samples;
  double largest_output_step_m = 0.0;
  std::vector<TrackStatistics> cameras;
  Refinements refined;  ///< The last that each camera had.
  StageTimes total_times;
  EventLog events;
  Consistency consistency;
  std::size_t comparisons = 0;        ///< Of one keypoint with another.
  std::size_t inertial_left_out = 0;  ///< Frames, by the observer.

  void add(const Playback& playback, const FrameReport& report);

  [[nodiscard]] double perFrame(double total) const {
    return frames == 0 ? 0.0 : total / static_cast<double>(frames);
  }
};

}  // namespace boresight
