#include "workbench/replay/live_replay.h"

#include <chrono>
#include <map>

#include "core/inertial/filter_design.h"
#include "core/params/params_file.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/metrics/flight_reference.h"
#include "workbench/replay/checkpoints.h"
#include "workbench/replay/flight_run.h"

namespace boresight {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kDeepPreviewS = 2.0;
/// The preview stays this many frames ahead of the playhead.
constexpr std::size_t kPreviewLead = 6;
constexpr auto kAnalysisPeriod = std::chrono::milliseconds(150);

}  // namespace

bool sameStages(const Params& a, const Params& b) {
  return a.stages == b.stages && a.odometry.use_imu == b.odometry.use_imu &&
         (a.stages.frontend != FrontendKind::kLearned ||
          (a.learned.model == b.learned.model && a.learned.matcher == b.learned.matcher));
}

/// All that only the background thread touches.
class LiveReplay::Worker {
 public:
  Worker(LiveReplay& owner, std::shared_ptr<const Playback> playback, const Runner& start,
         const Params& params, int threads)
      : owner_(&owner),
        playback_(std::move(playback)),
        start_(start),
        full_(start, params),
        decoder_(threads),
        checkpoints_(playback_->frameCount()),
        digests_(playback_->frameCount()) {
    // A worker that follows a failure may be asked for a preview before it has run a frame.
    checkpoints_.offer(start_, 0, true);
  }

  [[nodiscard]] std::uint64_t edition() const { return edition_; }

  void run(const std::stop_token& stop) {
    while (waitForWork(stop)) {
      aimPreview();
      if (previewIsBehind()) {
        advancePreview();
      } else if (!full_.runner().finished()) {
        advanceFullRun();
        if (full_.runner().finished() && !finishLoops(stop)) continue;
      }
      const bool unpublished = published_frames_ != full_.runner().nextFrame();
      if (reference_asked_ != reference_read_ ||
          (full_.runner().finished() ? unpublished : Clock::now() >= next_analysis_))
        publish();
    }
  }

 private:
  bool waitForWork(const std::stop_token& stop) {
    std::unique_lock lock(owner_->mutex_);
    owner_->changed_.wait(lock, stop, [&] {
      return !full_.runner().finished() || previewIsBehind() || edition_ != owner_->edition_ ||
             playhead_ != owner_->playhead_ || reference_asked_ != owner_->reference_;
    });
    if (playhead_ != owner_->playhead_) deepen_ = deepening_ = false;
    playhead_ = owner_->playhead_;
    reference_asked_ = owner_->reference_;
    playhead_is_reached_ = owner_->slots_[playhead_].report != nullptr;
    playhead_is_stale_ =
        playhead_is_reached_ && owner_->slots_[playhead_].edition != owner_->edition_;
    if (edition_ != owner_->edition_) {
      edition_ = owner_->edition_;
      params_ = owner_->params_;
      lock.unlock();
      logInfo("Replaying " + playback_->log().index().name + " with " +
              formatChangedParams(params_));
      Runner start = start_;
      start.setParams(params_);
      full_ = FlightRun(std::move(start), params_);
      preview_.reset();
      deepen_ = true;
      deepening_ = false;
      published_frames_ = 0;
      earlier_events_ = shown_events_;
    }
    return !stop.stop_requested();
  }

  /// False if an edit has cut it short.
  bool finishLoops(const std::stop_token& stop) {
    return full_.finishLoops([&] {
      const std::scoped_lock lock(owner_->mutex_);
      return stop.stop_requested() || edition_ != owner_->edition_;
    });
  }

  /// Whether the preview has frames left to run. Where the playhead's frame is final already, the
  /// preview stops there: its only use then is to leave checkpoints near it for the next edit.
  [[nodiscard]] bool previewIsBehind() const {
    return preview_ && !preview_->finished() &&
           preview_->nextFrame() <=
               playhead_ + (playhead_ < full_.runner().nextFrame() ? 0 : kPreviewLead);
  }

  void aimPreview() {
    if (preview_ && preview_->nextFrame() == full_.runner().nextFrame()) preview_.reset();
    if (!playhead_is_reached_) return;
    const Runner& nearest = checkpoints_.before(playhead_);
    // Whether that run would reach the playhead no later than one resumed from the checkpoint.
    const auto as_near = [&](const Runner& runner) {
      return nearest.nextFrame() <= runner.nextFrame() && runner.nextFrame() <= playhead_;
    };
    if (playhead_is_stale_ || nearest.nextFrame() + Checkpoints::kNearStride <= playhead_) {
      if (as_near(full_.runner())) {
        preview_.reset();
      } else if (!preview_ || !as_near(*preview_)) {
        startPreview(nearest);
      }
    } else if (previewIsBehind()) {
      // Drop a preview that a seek has left far behind, since it would only delay the full run.
      if (!deepening_ && preview_.value().nextFrame() + kPreviewLead < playhead_) preview_.reset();
    } else if (std::exchange(deepen_, false)) {
      const Runner& earlier = checkpoints_.before(
          playback_->frameAt(playback_->frameSeconds(playhead_) - kDeepPreviewS));
      if (earlier.nextFrame() > full_.runner().nextFrame()) startPreview(earlier);
      deepening_ = true;
    }
  }

  void startPreview(const Runner& checkpoint) {
    preview_ = checkpoint;
    preview_->setParams(params_);
  }

  void advanceFullRun() {
    const std::size_t frame = full_.runner().nextFrame();
    checkpoints_.offer(full_.runner(), playhead_, true);
    store(frame, full_.step(diagnosed_resources_, decoder_));
  }

  void advancePreview() {
    Runner& preview = preview_.value();
    const std::size_t frame = preview.nextFrame();
    const bool beyond_full_run = frame >= full_.runner().nextFrame();
    checkpoints_.offer(preview, playhead_, beyond_full_run);
    FrameReport report = preview.step(resources_, decoder_);
    report.map_keyframe.reset();
    if (beyond_full_run) store(frame, std::move(report));
  }

  void store(std::size_t frame, FrameReport made) {
    auto report = std::make_shared<const FrameReport>(std::move(made));
    digests_[frame] = FrameDigest(*report);
    const std::scoped_lock lock(owner_->mutex_);
    owner_->slots_[frame] = {std::move(report), edition_};
  }

  void publish() {
    const Clock::time_point start = Clock::now();
    if (std::exchange(reference_read_, reference_asked_) != reference_asked_) {
      try {
        reference_ = reference_asked_.solved ? *reference_asked_.solved
                                             : readReference(*playback_, reference_asked_.kind);
      } catch (const Error&) {
        reference_ = {};
      }
    }
    published_frames_ = full_.runner().nextFrame();
    auto analysis = std::make_shared<Analysis>(full_.analyse(reference_, digests_));
    analysis->events.continueWith(earlier_events_);
    shown_events_ = analysis->events.all();
    // On a long log this takes a while; it must stay a small share of the work.
    next_analysis_ =
        Clock::now() + std::max<Clock::duration>(kAnalysisPeriod, 20 * (Clock::now() - start));
    const std::scoped_lock lock(owner_->mutex_);
    owner_->analysis_ = std::move(analysis);
    owner_->analysed_edition_ = edition_;
    owner_->analysed_reference_ = reference_asked_;
  }

  LiveReplay* owner_;
  std::shared_ptr<const Playback> playback_;
  Runner start_;
  FlightRun full_;  ///< The run from the start.
  std::optional<Runner> preview_;
  /// Processor time on one thread, so that runs compare however busy the machine was.
  Resources resources_{Executor(1), threadCpuMs};
  /// Only the full run logs diagnostics, or previews would log the same frame many times.
  Resources diagnosed_resources_{Executor(1), threadCpuMs, logDiagnostic};
  Executor decoder_;
  Params params_;
  std::uint64_t edition_ = 0;
  std::size_t playhead_ = 0;
  bool playhead_is_reached_ = false;
  bool playhead_is_stale_ = false;
  bool deepen_ = false;     ///< The second preview is still to be started.
  bool deepening_ = false;  ///< The running preview is the second.
  Checkpoints checkpoints_;
  std::vector<FrameDigest> digests_;
  std::size_t published_frames_ = 0;
  WantedReference reference_asked_;
  std::optional<WantedReference> reference_read_;
  Reference reference_;
  std::vector<Event> shown_events_;
  /// The events from before the last edit. They stay on show beyond the point the new run has
  /// reached.
  std::vector<Event> earlier_events_;
  Clock::time_point next_analysis_;
};

LiveReplay::LiveReplay(std::shared_ptr<const Playback> playback, const Params& params,
                       EstimatorMode mode, int threads)
    : imu_(rigAsLogged(*playback).imu), params_(params), slots_(playback->frameCount()) {
  const Runner start(playback, params, mode);
  analysis_ = std::make_shared<const Analysis>(
      FlightRun(start, params).analyse({}, std::vector<FrameDigest>(slots_.size())));
  thread_ = std::jthread(
      [this, playback = std::move(playback), start, params, threads](const std::stop_token& stop) {
        // After a failure a new worker waits for the next edit, which may well mend it.
        for (std::uint64_t failed_edition = 0; waitForEditAfter(failed_edition, stop);) {
          std::optional<Worker> worker;
          try {
            worker.emplace(*this, playback, start, params, threads).run(stop);
          } catch (const std::exception& error) {
            const std::scoped_lock lock(mutex_);
            failed_edition = worker ? worker->edition() : edition_;
            if (failed_edition == edition_) failure_ = error.what();
          }
        }
      });
}

bool LiveReplay::waitForEditAfter(std::uint64_t edition, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  return changed_.wait(lock, stop, [&] { return edition_ != edition; }) && !stop.stop_requested();
}

void LiveReplay::setParams(const Params& params) {
  if (imu_) std::ignore = designFilter(params.prefilter, imu_->rate_hz);
  const std::scoped_lock lock(mutex_);
  if (params == params_) return;
  params_ = params;
  ++edition_;
  failure_.clear();
  changed_.notify_one();
}

void LiveReplay::setPlayhead(std::size_t frame) {
  const std::scoped_lock lock(mutex_);
  playhead_ = std::min(frame, slots_.size() - 1);
  changed_.notify_one();
}

void LiveReplay::setReference(ReferenceKind kind) {
  const std::scoped_lock lock(mutex_);
  reference_ = {kind};
  changed_.notify_one();
}

void LiveReplay::setReference(std::shared_ptr<const Reference> solved) {
  const std::scoped_lock lock(mutex_);
  reference_ = {solved->kind, std::move(solved)};
  changed_.notify_one();
}

LiveReplay::Entry LiveReplay::frame(std::size_t number) const {
  const std::scoped_lock lock(mutex_);
  return {slots_.at(number).report, slots_[number].edition == edition_};
}

std::shared_ptr<const Analysis> LiveReplay::analysis() const {
  const std::scoped_lock lock(mutex_);
  return analysis_;
}

bool LiveReplay::finished() const {
  const std::scoped_lock lock(mutex_);
  return analysed_edition_ == edition_ && analysed_reference_ == reference_ && analysis_->isFinal();
}

std::string LiveReplay::failure() const {
  const std::scoped_lock lock(mutex_);
  return failure_;
}

}  // namespace boresight
