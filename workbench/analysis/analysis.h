#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "workbench/analysis/consistency.h"
#include "workbench/analysis/frame_digest.h"
#include "workbench/events/events.h"
#include "workbench/metrics/reference.h"

namespace boresight {

struct Series {
  std::string name;
  std::vector<double> values;           ///< One for each frame; NaN where there is none.
  std::vector<double> deviations = {};  ///< Of each value; empty for a series without any.
};

struct Plot {
  std::string key;
  std::string title;
  std::string unit;
  std::vector<Series> series;
  bool per_camera = false;
};

/// A whole flight, as far as it is known, ready to be drawn.
struct Analysis {
  std::vector<double> seconds;  ///< Of each frame.
  std::vector<Plot> plots;
  Trajectory estimate;
  Refinements refined;  ///< The last that each camera had.
  Reference reference;
  Trajectory reference_path;  ///< Moved into the estimate's world.
  std::optional<FlightScore> score;
  /// The output filter's path, at one pose for each frame.
  Trajectory output;
  std::optional<FlightScore> output_score;
  double largest_output_step_m = 0.0;
  std::shared_ptr<const LoopResult> loops;  ///< Null without loop closure.
  std::optional<FlightScore> corrected_score;
  double ms_per_frame = 0.0;
  StageTimes stage_means;
  std::array<std::size_t, kPredictionBins> prediction_counts{};
  std::vector<NoiseVerdict> consistency;
  std::vector<Event> events;
  Findings notices;
  /// The frames before this one equal those of `boresight run`; later ones are a preview.
  std::size_t final_frames = 0;

  [[nodiscard]] bool isFinal() const { return final_frames == seconds.size(); }
  /// Sets the scores and the reference's path; the plots stay as they are.
  void scoreAgainst(const Reference& other);
  /// Null if the flight has none of that key.
  [[nodiscard]] const Plot* findPlot(const std::string& key) const;
};

class LoopRun;

/// Fills in all that follows from the frames' digests, the reference and any loop closure.
[[nodiscard]] Analysis analyse(const Playback& playback, std::span<const FrameDigest> frames,
                               const Reference& reference, const LoopRun* loops = nullptr);

}  // namespace boresight
