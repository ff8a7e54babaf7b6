#include "workbench/batch/flight_tracks.h"

#include <map>

#include "estimator/conditioning/exposure_clock.h"
#include "estimator/conditioning/imu_feed.h"
#include "workbench/batch/first_values.h"
#include "workbench/map/loop_closer.h"
#include "workbench/replay/mask_proposal.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

constexpr Nanoseconds kKeyframeStep = 190 * kMillisecond;
/// A keyframe comes sooner once this share of the last one's features is lost.
constexpr double kMostLostShare = 0.4;
/// A landmark ties all of its keyframes to each other, so only with a limit does the cost grow
/// linearly with the flight's length. A longer track goes on as a new landmark.
constexpr std::size_t kLongestTrackFrames = 30;
/// The estimate has usually been wrong for a moment when a divergence is detected.
constexpr Nanoseconds kDoubtfulBeforeRestart = kSecond / 2;

Params trackingParams(const Playback& playback, Revisits revisits) {
  const LogIndex& index = playback.log().index();
  Params params;
  params.range.enabled = index.find(StreamKind::kRange) != nullptr;
  params.baro.enabled = index.find(StreamKind::kBarometer) != nullptr;
  params.heading.enabled = index.find(StreamKind::kAttitude) != nullptr;
  params.prefilter.even_stamps = playback.log().imuTiming().bursts.has_value();
  params.loop.enabled = revisits == Revisits::kSought;
  params.loop.bundle_adjustment = false;
  return params;
}

std::shared_ptr<const ImuBuffer> screenedImu(const Playback& playback, const Imu& stated,
                                             Params params) {
  params.imu.adapt_noise = false;
  ImuFeed feed(stated, params);
  for (const ImuSample& sample :
       playback.log().readImu(playback.frameTime(0) - kSecond,
                              playback.frameTime(playback.frameCount() - 1) + kSecond)) {
    feed.add(sample);
    feed.flush();
  }
  return std::make_shared<const ImuBuffer>(feed.conditioned());
}

/// Leaves that frame's images in the log's cache.
void decodeAhead(const Playback& playback, std::size_t frame, const Executor& executor) {
  executor.forEach(playback.rig().cameras.size(), [&](std::size_t camera) {
    Findings reported_by_the_runner;
    std::ignore = playback.readImage(frame, camera, reported_by_the_runner);
  });
}

/// Adds one flight to a batch, a frame at a time.
class TrackGatherer {
 public:
  TrackGatherer(Batch& batch, const Playback& playback, const Imu& stated, const Params& params)
      : batch_(&batch),
        playback_(&playback),
        params_(&params),
        closer_(playback.rig(), params),
        clocks_(batch.cameras.size()),
        last_views_(batch.cameras.size(), -kMaxTime),
        fixed_maps_(playback.rig().cameras.begin(), playback.rig().cameras.end()),
        first_frame_(batch.frames.size()),
        first_aid_offset_(batch.aid_offsets.size()) {
    batch.flights.push_back({playback.log().index().name, screenedImu(playback, stated, params),
                             playback.frameTime(0) - fromSeconds(playback.frameSeconds(0))});
  }

  void add(std::size_t number, const FrameReport& report) {
    BatchFlight& flight = batch_->flights.back();
    flight.stamps.push_back(report.stamp - playback_->rig().cameras.front().time_offset);
    flight.restarts = report.resets;
    if (report.state) {
      ++flight.tracked_frames;
      live_.push_back({report.time, report.state->world_from_body});
    } else {
      flight.refusal = report.reason;
    }
    if (report.status == Status::kDiverged) doubtLastStates(report.time);
    const std::vector<BatchView> views = viewsOf(number, report);
    if (isKeyframe(number, report)) addKeyframe(report, views);
    if (!report.map_keyframe) return;
    if (const Loop* loop = closer_.add(*report.map_keyframe)) addRevisit(*loop);
  }

  void finish() {
    const Trajectory corrected = closer_.result(live_).corrected;
    for (std::size_t i = 0; i < seeds_.size(); ++i) {
      BatchFrame& frame = batch_->frames[first_frame_ + i];
      const auto live = std::ranges::lower_bound(live_, frame.time, {}, &StampedPose::time);
      if (!seeds_[i].estimated || live == live_.end()) continue;
      const Pose correction =
          corrected[live - live_.begin()].world_from_body * live->world_from_body.inverse();
      frame.state.world_from_body = correction * frame.state.world_from_body;
      frame.state.velocity = correction.rotation * frame.state.velocity;
    }
    for (const auto& [id, track] : tracks_) {
      if (!track.fixed) continue;
      for (const std::size_t landmark : track.landmarks)
        batch_->landmarks[landmark].observations.clear();
    }
    for (std::size_t i = 0; i < fixed_maps_.size(); ++i)
      batch_->features[i].masks = fixed_maps_[i].propose().masks;
    batch_->aid_offsets.resize(first_aid_offset_ + batch_->flights.back().restarts + 1,
                               Vector2d::Zero());
    joinStates(*batch_, seeds_);
  }

 private:
  struct Track {
    std::vector<std::size_t> landmarks;
    bool fixed = false;
  };

  [[nodiscard]] std::vector<BatchView> viewsOf(std::size_t number, const FrameReport& report) {
    const Nanoseconds middle = playback_->frameTime(playback_->frameCount() / 2);
    std::vector<BatchView> views;
    for (std::size_t camera = 0; camera < report.cameras.size(); ++camera) {
      const std::optional<Nanoseconds> stamp = playback_->imageStamp(number, camera);
      if (!stamp) continue;
      const StampTerms terms{toSeconds(report.stamp - middle), clocks_[camera].unevenness(*stamp)};
      const CameraReport& seen = report.cameras[camera];
      FeatureCounts& counts = batch_->features[camera];
      if (seen.frozen) ++counts.frozen_images;
      if (!seen.has_image || seen.frozen) continue;
      views.push_back({batch_->frames.size(), camera, *stamp, terms});
      ++counts.images;
      fixed_maps_[camera].add(playback_->frameSeconds(number), seen);
      for (const TrackReport& track : seen.tracks) {
        if (track.fate != TrackFate::kTracked) continue;
        ++counts.followed;
        if (track.hold != TrackHold::kFixed) continue;
        ++counts.fixed;
        tracks_[track.id].fixed = true;
      }
    }
    return views;
  }

  [[nodiscard]] bool isKeyframe(std::size_t number, const FrameReport& report) const {
    if (seeds_.empty()) return true;
    // The refined clock may step back at a start.
    if (report.time < batch_->frames.back().time + kKeyframeStep / 8) return false;
    if (report.map_keyframe || number + 1 == playback_->frameCount()) return true;
    double before = 0.0;
    double lost = 0.0;
    for (std::size_t camera = 0; camera < report.cameras.size(); ++camera) {
      const CameraReport& seen = report.cameras[camera];
      if (!seen.has_image || seen.frozen) continue;
      if (report.stamp - last_views_[camera] >= kKeyframeStep) return true;
      for (const auto& [id, own] : last_features_) {
        if (own != camera) continue;
        before += 1.0;
        lost += seen.find(id) == nullptr ? 1.0 : 0.0;
      }
    }
    return lost > kMostLostShare * before;
  }

  void addKeyframe(const FrameReport& report, std::span<const BatchView> views) {
    BatchFrame frame{batch_->flights.size() - 1, report.time, report.state.value_or(NavState{})};
    frame.at_rest = report.status == Status::kAtRest;
    if (!seeds_.empty() && report.state)
      frame.aids = {aidsOf(report, toSeconds(report.time - batch_->frames.back().time), *params_),
                    first_aid_offset_ + report.resets};
    batch_->frames.push_back(frame);
    seeds_.push_back({report.state && report.status != Status::kCoasting, report.resets});
    frames_by_stamp_[report.stamp] = batch_->frames.size() - 1;
    last_features_.clear();
    for (const BatchView& view : views) {
      last_views_[view.camera] = report.stamp;
      batch_->views.push_back(view);
      const std::optional<std::pair<TrackId, RangePrior>> ranged =
          rangedFeature(report, playback_->rig(), view.camera, params_->range);
      for (const TrackReport& track : report.cameras[view.camera].tracks) {
        if (!track.alive() || track.fate == TrackFate::kMissed) continue;
        BatchObservation seen{batch_->views.size() - 1, track.position.cast<double>()};
        if (ranged && ranged->first == track.id) seen.range = ranged->second;
        landmarkOf(track.id).observations.push_back(seen);
        last_features_.emplace_back(track.id, view.camera);
      }
    }
  }

  BatchLandmark& landmarkOf(TrackId id) {
    std::vector<std::size_t>& own = tracks_[id].landmarks;
    if (own.empty() ||
        batch_->frames.size() -
                batch_->views[batch_->landmarks[own.back()].observations.front().view].frame >
            kLongestTrackFrames) {
      own.push_back(batch_->landmarks.size());
      batch_->landmarks.emplace_back();
    }
    return batch_->landmarks[own.back()];
  }

  void doubtLastStates(Nanoseconds now) {
    for (std::size_t i = seeds_.size(); i-- > 0;) {
      if (batch_->frames[first_frame_ + i].time < now - kDoubtfulBeforeRestart) break;
      seeds_[i].estimated = false;
    }
  }

  [[nodiscard]] std::optional<std::size_t> viewAt(const Loop::End& end) const {
    const auto frame = frames_by_stamp_.find(end.stamp);
    if (frame == frames_by_stamp_.end()) return std::nullopt;
    const auto own = std::ranges::equal_range(batch_->views, frame->second, {}, &BatchView::frame);
    const auto view = std::ranges::find(own, end.camera, &BatchView::camera);
    return view == own.end() ? std::nullopt
                             : std::optional<std::size_t>(view - batch_->views.begin());
  }

  /// A loop knows a landmark by its pixel in the earlier image.
  void addRevisit(const Loop& loop) {
    const std::optional<std::size_t> then = viewAt(loop.then);
    const std::optional<std::size_t> now = viewAt(loop.now);
    if (!then || !now) return;
    ++batch_->flights.back().revisits;
    for (BatchLandmark& landmark : batch_->landmarks) {
      std::vector<BatchObservation>& seen = landmark.observations;
      const auto earlier = std::ranges::lower_bound(seen, *then, {}, &BatchObservation::view);
      if (earlier == seen.end() || earlier->view != *then || seen.back().view >= *now) continue;
      const auto match = std::ranges::find(
          loop.matches, Eigen::Vector2f(earlier->pixel.cast<float>()), &Loop::Match::then);
      if (match != loop.matches.end())
        seen.push_back({.view = *now, .pixel = match->now.cast<double>(), .revisit = true});
    }
  }

  Batch* batch_;
  const Playback* playback_;
  const Params* params_;
  LoopCloser closer_;
  std::vector<ExposureClock> clocks_;
  std::vector<Nanoseconds> last_views_;  ///< For each camera.
  std::vector<FixedFeatureMap> fixed_maps_;
  std::size_t first_frame_;
  std::size_t first_aid_offset_;
  Trajectory live_;
  std::vector<StateSeed> seeds_;  ///< For each of this flight's keyframes.
  std::map<TrackId, Track> tracks_;
  std::map<Nanoseconds, std::size_t> frames_by_stamp_;
  std::vector<std::pair<TrackId, std::size_t>> last_features_;  ///< With their cameras.
};

}  // namespace

Batch trackFlights(std::span<const std::shared_ptr<const Playback>> playbacks, const Imu& stated,
                   Revisits revisits, const Executor& executor, const Progress& progress) {
  std::vector<Camera> refined = playbacks.front()->rig().cameras;
  Batch batch;
  for (std::size_t i = 0; i < playbacks.size(); ++i) {
    const Playback& playback = *playbacks[i];
    const Params params = trackingParams(playback, revisits);
    Runner runner(playbacks[i], params, EstimatorMode::kOdometry);
    if (i == 0) {
      batch.cameras = {refined.begin(), refined.end()};
      batch.features.resize(refined.size());
      const ImuCorrection flown = playback.rig().imu.value().correction.value_or(ImuCorrection{});
      const ImuCorrection given = stated.correction.value_or(ImuCorrection{});
      batch.gyro_matrix = flown.gyro_matrix * given.gyro_matrix.inverse();
      batch.accel_matrix = flown.accel_matrix * given.accel_matrix.inverse();
      batch.noise = batch.stated_noise = stated.noise;
      batch.noise.gyro *= params.imu.gyro_noise_scale;
      batch.noise.accel *= params.imu.accel_noise_scale;
    }
    TrackGatherer gatherer(batch, playback, stated, params);
    while (!runner.finished()) {
      const std::size_t number = runner.nextFrame();
      const double share = static_cast<double>(number) / static_cast<double>(playback.frameCount());
      if (progress)
        progress("Tracking the flight",
                 (static_cast<double>(i) + share) / static_cast<double>(playbacks.size()));
      FrameReport report;
      // The back end and the loops use one thread, so the next images are decoded meanwhile.
      executor.forEach(2, [&](std::size_t job) {
        if (job == 0) {
          report = runner.step({executor, {}});
          gatherer.add(number, report);
        } else if (number + 1 < playback.frameCount()) {
          decodeAhead(playback, number + 1, executor);
        }
      });
      for (std::size_t camera = 0; camera < refined.size(); ++camera) {
        const std::optional<RefinedCamera>& values = report.cameras[camera].refined;
        if (!values || report.status != Status::kTracking) continue;
        for (const CameraValue value : kCameraValues) takeRefined(value, *values, refined[camera]);
      }
    }
    gatherer.finish();
  }
  batch.cameras = {refined.begin(), refined.end()};
  triangulateLandmarks(batch);
  return batch;
}

}  // namespace boresight
