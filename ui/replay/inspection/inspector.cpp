#include "ui/replay/inspection/inspector.h"

#include <algorithm>

namespace boresight::ui {
namespace {

constexpr std::size_t kPatchesShown = 8;
/// After an edit, the same corner may be detected up to this far from where it was.
constexpr float kSameFeaturePx = 2.0F;

}  // namespace

Inspector::Inspector(Session& session, QObject* parent) : QObject(parent), session_(&session) {
  connect(session_, &Session::replayChanged, this, [this] {
    follower_.cancel();
    followed_.reset();
    Q_EMIT changed();
  });
  connect(session_, &Session::analysisChanged, this, [this] {
    if (followed_ && (!follower_.busy() || session_->analysisIsFinal())) follow(*followed_);
  });
}

void Inspector::setColouring(Colouring colouring) {
  colouring_ = colouring;
  Q_EMIT changed();
}

ReportSource Inspector::reportSource() const {
  return [replay = session_->replay()](std::size_t frame) { return replay->frame(frame).report; };
}

void Inspector::present(CameraView& view, std::size_t camera, std::size_t frame,
                        const std::vector<std::shared_ptr<const FrameReport>>& reports) {
  view.setReports(reports);
  // A picture may arrive after the replay that it was made for has gone.
  if (const auto& playback = session_->playback();
      playback && camera < playback->rig().cameras.size())
    view.setMasks(playback->rig().cameras[camera].masks);
  view.picked = [this, camera, frame](const Eigen::Vector2f& pixel) {
    follower_.cancel();
    followed_ = {camera, frame, pixel};
    follow(*followed_);
    Q_EMIT picked();
  };

  std::vector<QColor> colours;
  if (colouring_ != Colouring::kPlain && !reports.empty()) {
    const CameraReport& report = reports.front()->cameras[camera];
    const TrackColours palette(colouring_, reports.front().get());
    const std::vector<TrackFate> fates =
        colouring_ == Colouring::kFate
            ? finalFates(*session_->playback(), reportSource(), camera, frame, report)
            : std::vector<TrackFate>(report.tracks.size());
    std::ranges::transform(report.tracks, fates, std::back_inserter(colours),
                           std::bind_front(&TrackColours::of, &palette));
  }
  view.setColours(std::move(colours));

  std::optional<Eigen::Vector2f> ring;
  if (followed_ && followed_->camera == camera) {
    const auto observation =
        std::ranges::find(followed_->history, frame, &FeatureObservation::frame);
    if (observation != followed_->history.end()) ring = observation->track.position;
  }
  view.setHighlight(ring);
}

void Inspector::follow(const Followed& place) {
  Followed found{place.camera, place.frame, place.pixel};
  found.history = followFeature(*session_->playback(), reportSource(), place.camera, place.frame,
                                place.pixel, kSameFeaturePx);
  const auto same = [](const FeatureObservation& a, const FeatureObservation& b) {
    return a.frame == b.frame && a.track.position == b.track.position &&
           a.track.fate == b.track.fate;
  };
  if (std::ranges::equal(found.history, place.history, same)) found.patches = place.patches;
  followed_ = found;
  Q_EMIT changed();
  if (!found.patches.empty() || found.history.empty()) {
    follower_.cancel();
    return;
  }
  follower_.run([this, found, playback = session_->playback()]() -> Background::Finish {
    return [this, patches = cutPatches(*playback, found.camera, found.history, kPatchesShown)] {
      followed_.value().patches = patches;
      Q_EMIT changed();
    };
  });
}

}  // namespace boresight::ui
