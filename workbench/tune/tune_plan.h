#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "io/log/playback.h"
#include "workbench/metrics/reference.h"
#include "workbench/tune/search_axis.h"

namespace boresight {

struct TuneLog {
  std::string location;
  std::shared_ptr<const Log> log;
  bool held_out = false;
};

/// A log, or a stretch of one, that each trial is run on.
struct TunePart {
  std::string location;
  Selection selection;
  std::shared_ptr<const Playback> playback;
  Reference reference;
  bool held_out = false;  ///< It has no say in the choice, and only checks it.

  /// The log's name and the stretch.
  [[nodiscard]] std::string text() const;
};

/// Those that are searched on come first. Where no log is held out, the last third of each that is
/// long enough is; of closed loops, which cannot be cut, the last log. Throws an Error for a log
/// that cannot be flown with the stages of `start`, or scored.
[[nodiscard]] std::vector<TunePart> planParts(std::vector<TuneLog> logs,
                                              const std::optional<Rig>& rig,
                                              const Selection& selection, ReferenceKind reference,
                                              const Params& start = {});

inline constexpr int kUsualTrials = 48;

/// All that decides a search.
struct TunePlan {
  std::vector<TunePart> parts;
  Params start;
  std::vector<SearchAxis> axes = usualAxes();
  std::optional<double> budget_ms = {};  ///< Processor time per frame, on one thread.
  std::size_t trials = kUsualTrials;
  std::uint64_t seed = 1;
  bool try_defaults = true;  ///< As the second trial.

  /// The output EKF's settings do not change the smoother's path, so with them its own is scored.
  [[nodiscard]] bool scoresOutput() const;
  /// Equal for plans whose trials can be compared: those of the same data, rig, start and axes.
  [[nodiscard]] std::string fingerprint() const;
};

}  // namespace boresight
