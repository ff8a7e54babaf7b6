#include "estimator/replay/live_replay.h"

#include <chrono>
#include <map>

#include "core/inertial/filter_design.h"

namespace boresight {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t kMostCheckpoints = 64;
constexpr std::size_t kFirstCheckpointStride = 8;
/// The preview stays this many frames ahead of the playhead.
constexpr std::size_t kPreviewLead = 6;
constexpr auto kAnalysisPeriod = std::chrono::milliseconds(150);

}  // namespace

/// All that only the background thread touches.
class LiveReplay::Worker {
 public:
  Worker(LiveReplay& owner, std::shared_ptr<const Playback> playback, const Runner& start,
         int threads)
      : owner_(&owner),
        playback_(std::move(playback)),
        start_(start),
        full_(start),
        resources_(timedResources(threads)),
        digests_(playback_->frameCount()) {}

  void run(const std::stop_token& stop) {
    truth_ = playback_->readGroundTruth();
    while (waitForWork(stop)) {
      aimPreview();
      const bool previewing =
          preview_ && !preview_->finished() && preview_->nextFrame() <= playhead_ + kPreviewLead;
      advance(previewing ? *preview_ : full_, !previewing);
      if (full_.finished() || Clock::now() >= next_analysis_) publish();
    }
  }

 private:
  bool waitForWork(const std::stop_token& stop) {
    std::unique_lock lock(owner_->mutex_);
    owner_->changed_.wait(lock, stop,
                          [&] { return !full_.finished() || edition_ != owner_->edition_; });
    playhead_ = owner_->playhead_;
    playhead_is_stale_ =
        owner_->slots_[playhead_].report && owner_->slots_[playhead_].edition != owner_->edition_;
    if (edition_ != owner_->edition_) {
      edition_ = owner_->edition_;
      params_ = owner_->params_;
      lock.unlock();
      full_ = start_;
      full_.setParams(params_);
      preview_.reset();
      if (!events_.events().empty()) earlier_events_ = shownEvents();
      events_ = {};
    }
    return !stop.stop_requested();
  }

  /// Starts a preview if a checkpoint lies nearer before the playhead than either run does.
  void aimPreview() {
    if (preview_ && preview_->nextFrame() <= full_.nextFrame()) preview_.reset();
    const auto after = checkpoints_.upper_bound(playhead_);
    if (!playhead_is_stale_ || after == checkpoints_.begin()) return;
    const auto& [frame, checkpoint] = *std::prev(after);
    if (frame <= full_.nextFrame() ||
        (preview_ && frame <= preview_->nextFrame() && preview_->nextFrame() <= playhead_))
      return;
    preview_ = checkpoint;
    preview_->setParams(params_);
  }

  void advance(Runner& runner, bool is_full) {
    const std::size_t frame = runner.nextFrame();
    if (frame % stride_ == 0) keepCheckpoint(runner);
    auto report = std::make_shared<const FrameReport>(runner.step(resources_));
    digests_[frame] = FrameDigest(*report);
    if (is_full) events_.add(*playback_, *report);
    const std::lock_guard lock(owner_->mutex_);
    owner_->slots_[frame] = {std::move(report), edition_};
  }

  void keepCheckpoint(const Runner& runner) {
    checkpoints_.insert_or_assign(runner.nextFrame(), runner.checkpoint());
    if (checkpoints_.size() <= kMostCheckpoints) return;
    stride_ *= 2;
    std::erase_if(checkpoints_, [&](const auto& entry) { return entry.first % stride_ != 0; });
  }

  /// Those of the run from the start and, beyond it, those of the run before.
  [[nodiscard]] std::vector<Event> shownEvents() const {
    std::vector<Event> events = events_.events();
    std::ranges::copy_if(earlier_events_, std::back_inserter(events), [&](const Event& event) {
      return event.start_s > events_.reachedSeconds();
    });
    return events;
  }

  void publish() {
    const Clock::time_point start = Clock::now();
    auto analysis = std::make_shared<Analysis>(analyse(*playback_, digests_, truth_));
    analysis->events = shownEvents();
    analysis->notices = full_.notices();
    analysis->final_frames = full_.nextFrame();
    // On a long log this takes a while; it must stay a small share of the work.
    next_analysis_ =
        Clock::now() + std::max<Clock::duration>(kAnalysisPeriod, 20 * (Clock::now() - start));
    const std::lock_guard lock(owner_->mutex_);
    owner_->analysis_ = std::move(analysis);
    owner_->analysed_edition_ = edition_;
  }

  LiveReplay* owner_;
  std::shared_ptr<const Playback> playback_;
  Runner start_;
  Runner full_;
  std::optional<Runner> preview_;
  Resources resources_;
  Params params_;
  std::uint64_t edition_ = 0;
  std::size_t playhead_ = 0;
  bool playhead_is_stale_ = false;
  std::map<std::size_t, Runner> checkpoints_;  ///< By the frame that each would do next.
  std::size_t stride_ = kFirstCheckpointStride;
  std::vector<FrameDigest> digests_;
  Trajectory truth_;
  EventLog events_;
  std::vector<Event> earlier_events_;
  Clock::time_point next_analysis_;
};

LiveReplay::LiveReplay(std::shared_ptr<const Playback> playback, const Params& params,
                       EstimatorMode mode, int threads)
    : imu_(rigAsLogged(*playback).imu),
      params_(params),
      slots_(playback->frameCount()),
      analysis_(std::make_shared<const Analysis>(
          analyse(*playback, std::vector<FrameDigest>(slots_.size()), {}))) {
  const Runner start(playback, params, mode);
  thread_ = std::jthread(
      [this, playback = std::move(playback), start, threads](const std::stop_token& stop) {
        try {
          Worker(*this, playback, start, threads).run(stop);
        } catch (const std::exception& error) {
          const std::lock_guard lock(mutex_);
          failure_ = error.what();
        }
      });
}

void LiveReplay::setParams(const Params& params) {
  if (imu_) std::ignore = designFilter(params.prefilter, imu_->rate_hz);
  const std::lock_guard lock(mutex_);
  if (params == params_) return;
  params_ = params;
  ++edition_;
  changed_.notify_one();
}

void LiveReplay::setPlayhead(std::size_t frame) {
  const std::lock_guard lock(mutex_);
  playhead_ = std::min(frame, slots_.size() - 1);
}

LiveReplay::Entry LiveReplay::frame(std::size_t number) const {
  const std::lock_guard lock(mutex_);
  return {slots_.at(number).report, slots_[number].edition == edition_};
}

std::shared_ptr<const Analysis> LiveReplay::analysis() const {
  const std::lock_guard lock(mutex_);
  return analysis_;
}

bool LiveReplay::finished() const {
  const std::lock_guard lock(mutex_);
  return analysed_edition_ == edition_ && analysis_->isFinal();
}

std::string LiveReplay::failure() const {
  const std::lock_guard lock(mutex_);
  return failure_;
}

}  // namespace boresight
