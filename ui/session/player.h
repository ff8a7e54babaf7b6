#pragma once

#include <QElapsedTimer>
#include <QImage>
#include <memory>
#include <vector>

#include "ui/session/session.h"

namespace boresight::ui {

/// One camera's last image up to a frame.
struct FramePicture {
  std::size_t frame = 0;               ///< In which it was taken.
  std::shared_ptr<const Image> image;  ///< Null if there is none, or it is damaged.
  QImage display;
  Nanoseconds stamp = 0;
};

/// The playhead, which all pages share, and the pictures at it.
class Player : public QObject {
  Q_OBJECT

 public:
  explicit Player(Session& session);

  [[nodiscard]] std::size_t frame() const { return frame_; }
  [[nodiscard]] bool playing() const { return playing_; }
  [[nodiscard]] double speed() const { return speed_; }

  /// Playing from the last frame restarts at the first. Playback never outruns the estimator.
  void setPlaying(bool playing);
  void setSpeed(double speed);
  void seek(double seconds);
  /// Pauses, and moves by that many frames.
  void step(int frames);

  /// The pictures follow the playhead as fast as they can be read. Empty until the first are.
  [[nodiscard]] const std::vector<FramePicture>& pictures() const { return pictures_; }
  [[nodiscard]] std::size_t shownFrame() const { return shown_frame_; }

 Q_SIGNALS:
  /// Emitted when the playhead moves, the speed changes, or playback starts or stops.
  void changed();
  void picturesChanged();

 private:
  void tick();
  void moveTo(std::size_t frame);

  Session* session_;
  Background loader_;
  QTimer ticker_;
  QElapsedTimer clock_;
  double seconds_ = 0.0;
  double speed_ = 1.0;
  bool playing_ = false;
  std::size_t frame_ = 0;
  std::size_t shown_frame_ = 0;
  std::vector<FramePicture> pictures_;
};

}  // namespace boresight::ui
