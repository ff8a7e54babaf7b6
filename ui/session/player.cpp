#include "ui/session/player.h"

#include <algorithm>

#include "ui/widgets/image_view.h"

namespace boresight::ui {
namespace {

/// A camera whose last image is older than this has stopped.
constexpr double kOldestPictureS = 1.0;

std::vector<FramePicture> readPictures(const Playback& playback, std::size_t frame,
                                       std::vector<FramePicture> pictures) {
  pictures.resize(playback.rig().cameras.size());
  Findings reported_by_the_replay;
  for (std::size_t camera = 0; camera < pictures.size(); ++camera) {
    FramePicture& picture = pictures[camera];
    const std::optional<std::size_t> last = playback.lastFrameWith(camera, frame);
    if (!last || playback.frameSeconds(frame) - playback.frameSeconds(*last) > kOldestPictureS) {
      picture = {frame, nullptr, {}};
    } else if (!picture.image || picture.frame != *last) {
      const StampedImage read = playback.readImage(*last, camera, reported_by_the_replay);
      picture = {*last, read.image, {}, read.time.value_or(0)};
      if (picture.image) picture.display = toDisplay(*picture.image);
    }
  }
  return pictures;
}

}  // namespace

Player::Player(Session& session) : session_(&session) {
  ticker_.setTimerType(Qt::PreciseTimer);
  ticker_.setInterval(10);
  connect(&ticker_, &QTimer::timeout, this, &Player::tick);
  connect(session_, &Session::replayChanged, this, [this] {
    loader_.cancel();
    pictures_.clear();
    frame_ = shown_frame_ = 0;
    if (!session_->playback()) setPlaying(false);
    if (!session_->log()) seconds_ = 0.0;
    seek(seconds_);
  });
}

void Player::setPlaying(bool playing) {
  const Playback* playback = session_->playback().get();
  playing_ = playing && playback != nullptr;
  if (playing_ && frame_ + 1 == playback->frameCount()) seek(0.0);
  clock_.start();
  if (playing_) {
    ticker_.start();
  } else {
    ticker_.stop();
  }
  Q_EMIT changed();
}

void Player::setSpeed(double speed) {
  speed_ = speed;
  Q_EMIT changed();
}

void Player::seek(double seconds) {
  const Playback* playback = session_->playback().get();
  if (playback == nullptr) return;
  seconds_ = playback->frameSeconds(playback->frameAt(seconds));
  moveTo(playback->frameAt(seconds));
}

void Player::step(int frames) {
  const Playback* playback = session_->playback().get();
  if (playback == nullptr) return;
  setPlaying(false);
  seek(playback->frameSeconds(
      std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(frame_) + frames, 0,
                                 static_cast<std::ptrdiff_t>(playback->frameCount()) - 1)));
}

void Player::tick() {
  const Playback& playback = *session_->playback();
  seconds_ += speed_ * 1e-3 * static_cast<double>(clock_.restart());
  const std::size_t due = playback.frameAt(seconds_);
  std::size_t reached = frame_;
  while (reached < due && session_->replay()->frame(reached + 1).report) ++reached;
  if (reached < due) seconds_ = playback.frameSeconds(reached + 1);
  if (reached != frame_) moveTo(reached);
  if (frame_ + 1 == playback.frameCount()) setPlaying(false);
}

void Player::moveTo(std::size_t frame) {
  frame_ = frame;
  session_->replay()->setPlayhead(frame);
  loader_.run(
      [this, playback = session_->playback(), frame, known = pictures_]() -> Background::Finish {
        return [this, frame, pictures = readPictures(*playback, frame, known)] {
          pictures_ = pictures;
          shown_frame_ = frame;
          Q_EMIT picturesChanged();
        };
      });
  Q_EMIT changed();
}

}  // namespace boresight::ui
