#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "io/log/playback.h"
#include "io/report/finding.h"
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
  bool held_out = false;  ///< Used only to validate the result, never to choose it.

  /// The log's name and the stretch.
  [[nodiscard]] std::string text() const;
};

/// Splits the logs into parts, with the searched ones before the held-out ones. If no log is marked
/// as held out, the last third of each sufficiently long log is. Closed loops cannot be cut, so the
/// last of several is held out instead. Throws an Error for a log that cannot be run with the
/// stages of `start`, or cannot be scored. A log with neither ground truth nor GPS is scored
/// against its batch trajectory.
[[nodiscard]] std::vector<TunePart> planParts(std::vector<TuneLog> logs,
                                              const std::optional<Rig>& rig,
                                              const Selection& selection, ReferenceKind reference,
                                              const Params& start = {},
                                              const Executor& executor = Executor(1),
                                              const Progress& progress = {});

inline constexpr int kUsualTrials = 48;

/// All that decides a search.
struct TunePlan {
  std::vector<TunePart> parts;
  Params start;
  std::vector<SearchAxis> axes = usualAxes();
  std::optional<double> budget_ms = {};  ///< Processor time per frame, on one thread.
  std::size_t trials = kUsualTrials;
  std::uint64_t seed = 1;
  bool try_defaults = true;  ///< Whether the second trial uses the default values.
  /// What the doctor has found wrong with the rig. The result is then marked as made with it.
  Findings rig_faults = {};

  /// Whether the output EKF's path is scored instead of the smoother's. That is so when an EKF
  /// setting is searched, since those do not change the smoother's path.
  [[nodiscard]] bool scoresOutput() const;
  /// Equal for plans whose trials can be compared: those of the same data, rig, start and axes.
  [[nodiscard]] std::string fingerprint() const;
};

}  // namespace boresight
