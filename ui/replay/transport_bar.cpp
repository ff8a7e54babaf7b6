#include "ui/replay/transport_bar.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

std::pair<QString, const char*> describeFrame(const LiveReplay::Entry& entry) {
  if (!entry.report) return {"The estimator has not got here yet", "muted"};
  if (!entry.current) return {"Applying your change…", "muted"};
  const FrameReport& report = *entry.report;
  switch (report.status) {
    case Status::kStarting:
      return {"Starting: " + qt(report.reason), "muted"};
    case Status::kDiverged:
      return {"Diverged: " + qt(report.reason), "error"};
    case Status::kCoasting:
      return {"Coasting: " + qt(report.reason), "warning"};
    case Status::kAtRest:
      return {"At rest", "good"};
    case Status::kTrackOnly:
      return {"Tracking features only", "muted"};
    case Status::kTracking:
      break;
  }
  return {QString("Tracking at %1 m/s").arg(report.state.value().velocity.norm(), 0, 'f', 1),
          "good"};
}

}  // namespace

TransportBar::TransportBar(Session& session, Player& player)
    : session_(&session),
      player_(&player),
      play_(makeIconButton("play", Glyph::kPlay, "Play or pause (Space)",
                           [this] { player_->setPlaying(!player_->playing()); })),
      speed_(new QComboBox),
      time_(makeLabel()),
      status_(makeLabel()) {
  play_->setIconSize({22, 22});
  speed_->setObjectName("speed");
  speed_->setToolTip("Speed of playback");
  speed_->setFocusPolicy(Qt::TabFocus);
  for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0})
    speed_->addItem(QString("%1×").arg(speed), speed);
  speed_->setCurrentIndex(speed_->findData(1.0));
  connect(speed_, &QComboBox::currentIndexChanged, this,
          [this] { player_->setSpeed(speed_->currentData().toDouble()); });
  time_->setObjectName("time");
  time_->setMinimumWidth(fontMetrics().horizontalAdvance("000.00 / 000.00 s   frame 0000"));
  status_->setObjectName("frame_status");
  status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  QBoxLayout* row = makeRow({makeIconButton("rewind", Glyph::kStart, "To the start (Home)",
                                            [this] { player_->seek(0.0); }),
                             makeIconButton("step_back", Glyph::kBack, "One frame back (Left)",
                                            [this] { player_->step(-1); }),
                             play_,
                             makeIconButton("step_forward", Glyph::kForward, "One frame on (Right)",
                                            [this] { player_->step(1); }),
                             speed_, time_});
  row->addWidget(status_, 1);
  setLayout(row);
  connect(player_, &Player::changed, this, &TransportBar::refresh);
}

void TransportBar::refresh() {
  const Playback* playback = session_->playback().get();
  if (playback == nullptr) return;
  const std::size_t frame = player_->frame();
  play_->setIcon(icon(player_->playing() ? Glyph::kPause : Glyph::kPlay));
  time_->setText(QString("%1 / %2 s   frame %3")
                     .arg(playback->frameSeconds(frame), 0, 'f', 2)
                     .arg(playback->frameSeconds(playback->frameCount() - 1), 0, 'f', 2)
                     .arg(frame));
  const auto [text, role] = describeFrame(session_->replay()->frame(frame));
  status_->setText(status_->fontMetrics().elidedText(text, Qt::ElideRight, status_->width()));
  status_->setToolTip(status_->text() == text ? QString() : plainTip(text));
  setRole(status_, role);
}

}  // namespace boresight::ui
