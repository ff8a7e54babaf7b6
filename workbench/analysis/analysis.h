#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "workbench/analysis/consistency.h"
#include "workbench/analysis/frame_digest.h"
#include "workbench/analysis/track_statistics.h"
#include "workbench/events/events.h"
#include "workbench/metrics/reference.h"

namespace boresight {

struct Series {
  std::string name;
  std::vector<double> values;           ///< One for each frame; NaN where there is none.
  std::vector<double> deviations = {};  ///< Standard deviations; empty if there are none.
};

struct Plot {
  std::string key;
  std::string title;
  std::string unit;
  std::vector<Series> series;
  bool per_camera = false;
};

/// All that is known of a flight. The window, `boresight run`, the doctor and the benchmarks read
/// their figures from this one type, so they cannot differ.
struct Analysis {
  // These are gathered frame by frame.
  std::vector<double> seconds;  ///< The time of each frame.
  /// This many frames come from a run from the start. Any later ones are a preview.
  std::size_t final_frames = 0;
  Trajectory estimate;
  ImuBias bias;         ///< The latest estimate.
  Refinements refined;  ///< The latest refined calibration of each camera.
  Trajectory output;    ///< The output filter's path, at one pose for each frame.
  double largest_output_step_m = 0.0;
  StageTimes total_times;
  std::size_t timed_frames = 0;
  std::array<std::size_t, kPredictionBins> prediction_counts{};
  Consistency consistency;

  // These need whole reports in their order, so a preview adds nothing to them.
  std::size_t keyframes = 0;
  std::size_t output_poses = 0;       ///< At the IMU's rate.
  std::size_t comparisons = 0;        ///< Descriptor comparisons between pairs of keypoints.
  std::size_t inertial_left_out = 0;  ///< Frames that the observer solved without the IMU.
  std::vector<TrackStatistics> cameras;
  EventLog events;

  // These describe the flight as a whole; FlightRun sets them.
  Findings notices;
  double cpu_ms = 0.0;                      ///< As Runner::cpuMs.
  std::shared_ptr<const LoopResult> loops;  ///< Null without loop closure.
  Reference reference;
  Trajectory reference_path;  ///< Moved into the estimate's world.
  std::optional<FlightScore> score;
  std::optional<FlightScore> output_score;
  std::optional<FlightScore> corrected_score;
  std::vector<Plot> plots;

  /// Adds the next frame of a run from the start.
  void add(const Playback& playback, const FrameReport& report);
  /// Adds the next frame from a preview, or a blank digest if nothing has got there yet.
  void addPreview(const Playback& playback, const FrameDigest& frame);
  /// Sets the scores and the reference's path; the plots stay as they are.
  void scoreAgainst(const Reference& other);

  [[nodiscard]] std::size_t frameCount() const { return seconds.size(); }
  [[nodiscard]] bool isFinal() const { return final_frames == frameCount(); }
  /// The mean of a total over the frames that were run.
  [[nodiscard]] double perFrame(double total) const {
    return timed_frames == 0 ? 0.0 : total / static_cast<double>(timed_frames);
  }
  [[nodiscard]] double msPerFrame() const { return perFrame(total_times.total()); }
  /// Null if the flight has no plot of that key.
  [[nodiscard]] const Plot* findPlot(const std::string& key) const;
};

}  // namespace boresight
