#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/metrics/metrics.h"
#include "estimator/replay/events.h"

namespace boresight {

/// The few numbers of a report that are plotted over a whole flight. NaN where there is none.
struct FrameDigest {
  FrameDigest() = default;
  explicit FrameDigest(const FrameReport& report);

  struct CameraDigest {
    float features;
    float prediction_px;
    float fast_threshold;
  };

  std::optional<NavState> state;
  std::vector<CameraDigest> cameras;
  double reprojection_px = NAN;
  double ms = NAN;
  AidReport range;
  AidReport barometer;
  AidReport heading;
  std::optional<StampedPose> output;  ///< The output filter's last pose.
  OutputCorrection output_correction;
};

struct Series {
  std::string name;
  std::vector<double> values;  ///< One for each frame; NaN where there is none.
};

struct Plot {
  std::string key;
  std::string title;
  std::string unit;
  std::vector<Series> series;
};

/// A whole flight, as far as it is known, ready to be drawn.
struct Analysis {
  std::vector<double> seconds;  ///< Of each frame.
  std::vector<Plot> plots;
  Trajectory estimate;
  Trajectory truth;  ///< Moved into the estimate's world, by the alignment that the metrics use.
  std::optional<Metrics> metrics;
  /// The output filter's path, at one pose for each frame.
  Trajectory output;
  std::optional<Metrics> output_metrics;
  double largest_output_step_m = 0.0;
  double ms_per_frame = 0.0;
  std::vector<Event> events;
  Notices notices;
  /// The frames before this one equal those of `boresight run`; later ones are a preview.
  std::size_t final_frames = 0;

  [[nodiscard]] bool isFinal() const { return final_frames == seconds.size(); }
};

/// Fills in all that follows from the frames' digests and the true poses.
[[nodiscard]] Analysis analyse(const Playback& playback, std::span<const FrameDigest> frames,
                               const Trajectory& truth);

}  // namespace boresight
