#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "workbench/analysis/analysis.h"
#include "workbench/replay/runner.h"

namespace boresight {

/// Whether the two choose the same stages and networks.
[[nodiscard]] bool sameStages(const Params& a, const Params& b);

/// Runs a log in the background while it is watched and tuned. Any thread may call it, and no call
/// waits for the estimator.
///
/// After an edit, a preview resumes from the last checkpoint before the playhead. If the playhead
/// stays still, a second preview starts two seconds earlier, since most settings take that long to
/// show. A run from the start follows and replaces both, so that the final figures are those of
/// `boresight run`.
class LiveReplay {
 public:
  /// Throws an Error if the log or its rig lacks something that the mode needs.
  LiveReplay(std::shared_ptr<const Playback> playback, const Params& params, EstimatorMode mode,
             int threads);

  /// Throws an Error, and keeps the old parameters, if the IMU filter does not suit the log.
  /// Unsuitable stages would stop the replay with a `failure`, so make a new replay to change
  /// stages.
  void setParams(const Params& params);
  void setPlayhead(std::size_t frame);
  /// Scores the flight anew, without running it again. Without that reference it is not scored.
  void setReference(ReferenceKind kind);
  /// The same for a reference that the log does not hold.
  void setReference(std::shared_ptr<const Reference> solved);

  struct Entry {
    std::shared_ptr<const FrameReport> report;  ///< Null until the estimator gets there.
    bool current = false;                       ///< It was made after the last edit.
  };
  [[nodiscard]] Entry frame(std::size_t number) const;
  /// Never null. It is replaced a few times a second while work goes on.
  [[nodiscard]] std::shared_ptr<const Analysis> analysis() const;
  /// Whether the analysis is final, and of the parameters and the reference last set.
  [[nodiscard]] bool finished() const;
  /// Why the work stopped early, as when the log's disk was removed; else empty. The next edit
  /// starts it again.
  [[nodiscard]] std::string failure() const;

 private:
  class Worker;

  struct WantedReference {
    ReferenceKind kind = ReferenceKind::kAuto;
    std::shared_ptr<const Reference> solved = {};

    bool operator==(const WantedReference&) const = default;
  };
  struct Slot {
    std::shared_ptr<const FrameReport> report;
    std::uint64_t edition = 0;
  };

  /// False if the replay is to stop instead.
  bool waitForEditAfter(std::uint64_t edition, const std::stop_token& stop);

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<Imu> imu_;
  Params params_;
  std::uint64_t edition_ = 1;  ///< Counts the edits.
  std::size_t playhead_ = 0;
  WantedReference reference_;
  std::vector<Slot> slots_;
  std::shared_ptr<const Analysis> analysis_;
  std::uint64_t analysed_edition_ = 0;
  WantedReference analysed_reference_;
  std::string failure_;
  std::jthread thread_;  ///< Last, so that it stops first.
};

}  // namespace boresight
