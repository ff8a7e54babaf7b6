#include "estimator/pipeline/keyframe.h"

#include <algorithm>
#include <utility>

#include "estimator/frontend/frontend.h"

namespace boresight {
namespace {

constexpr double kRestingInterval = 5.0;
constexpr double kSlowestFlightMS = 0.03;
/// Beyond this, the biases have moved too far for one preintegration.
constexpr double kLongestMotionS = 10.0;
constexpr std::size_t kFewestViewTracks = 6;

std::vector<Keyframe::View> viewsOf(const Measurements& measured, const FrameReport& report) {
  std::vector<Keyframe::View> views;
  for (std::size_t camera = 0; camera < report.cameras.size(); ++camera) {
    const Exposure& exposure = measured.exposures[camera];
    Keyframe::View view{camera, exposure.bodyFromCamera(), {}, {}, exposure};
    std::ranges::copy_if(
        report.cameras[camera].tracks, std::back_inserter(view.tracks),
        [](const TrackReport& track) { return track.alive() && std::isfinite(track.range_m); });
    if (view.tracks.size() >= kFewestViewTracks) views.push_back(std::move(view));
  }
  return views;
}

}  // namespace

std::shared_ptr<const Keyframe> KeyframeMaker::update(const Measurements& measured,
                                                      const FrameReport& report,
                                                      const Frontend& frontend,
                                                      const std::optional<ImuNoise>& noise,
                                                      const Params::Loops& params) {
  const bool blind = !report.state || report.status == Status::kCoasting;
  if (blind && !last_views_.empty()) lost_s_ += toSeconds(report.time - last_frame_.value_or(0));
  if (std::exchange(stopped_, !report.state) && report.state && !last_views_.empty())
    restart_ = report.time;
  last_frame_ = report.time;
  if (motion_) motion_->integrate(measured.steps);
  if (motion_ && (stopped_ || !noise || motion_->duration() > kLongestMotionS)) motion_.reset();
  if (blind || !report.state) return nullptr;

  const bool resting =
      report.state->velocity.norm() < kSlowestFlightMS && report.imu.turn_rad_s < 5.0 * kDegree;
  const Nanoseconds interval =
      fromSeconds(params.keyframe_s * (resting ? kRestingInterval : 1.0)) - 2 * kMillisecond;
  // Cameras may expose in turn, so each falls due by the time of its own last view.
  std::vector<Keyframe::View> views = viewsOf(measured, report);
  const bool first = last_views_.empty();
  if (std::ranges::none_of(views, [&](const Keyframe::View& view) {
        return first || lost_s_ > 0.0 || report.time - last_views_[view.camera] >= interval;
      }))
    return nullptr;

  last_views_.resize(report.cameras.size(), report.time);
  for (std::size_t camera = 0; camera < last_views_.size(); ++camera) {
    if (report.cameras[camera].has_image) last_views_[camera] = report.time;
  }
  for (Keyframe::View& view : views) view.image = frontend.lastImage(view.camera);
  auto keyframe = std::make_shared<const Keyframe>(
      Keyframe{report.time, *report.state, noise.has_value(),
               motion_ ? std::make_shared<const InertialFactor>(*motion_) : nullptr,
               std::exchange(lost_s_, 0.0), std::exchange(restart_, std::nullopt), std::move(views),
               report.stamp});
  if (noise) motion_.emplace(report.state->bias, *noise);
  return keyframe;
}

}  // namespace boresight
