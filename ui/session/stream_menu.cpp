#include "ui/session/stream_menu.h"

#include "core/text/strings.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

StreamMenu::StreamMenu(Session& session, QWidget* parent)
    : QMenu("Streams in use", parent), session_(&session) {
  setObjectName("stream_menu");
  connect(session_, &Session::replayChanged, this, &StreamMenu::fill);
  menuAction()->setEnabled(false);
}

void StreamMenu::fill() {
  constexpr std::array<std::pair<StreamKind, const char*>, 6> kKinds{
      {{StreamKind::kImu, "IMU"},
       {StreamKind::kRange, "Range"},
       {StreamKind::kBarometer, "Barometer"},
       {StreamKind::kAttitude, "Attitude"},
       {StreamKind::kGnss, "GNSS"},
       {StreamKind::kGroundTruth, "Ground truth"}}};
  clear();
  menuAction()->setEnabled(false);
  if (!session_->log()) return;
  const LogIndex& index = session_->log()->index();
  // The replay's own log also has the choice that the rig makes.
  const LogIndex& bound = session_->playback() ? session_->playback()->log().index() : index;
  for (const auto& [kind, label] : kKinds) {
    if (bound.find(kind) != nullptr) addSeparator();
    for (const Stream& stream : bound.streams) {
      if (stream.kind != kind) continue;
      const QString text = QString("%1: %2\t%3 Hz")
                               .arg(label, qt(printable(stream.name)).replace("&", "&&"),
                                    QString::number(stream.rateHz(), 'f', 0));
      QAction* action =
          addAction(text, this, [this, name = stream.name] { session_->chooseStream(name); });
      action->setObjectName("stream_" + qt(stream.name));
      action->setCheckable(true);
      action->setChecked(&stream == bound.find(kind));
    }
  }
  menuAction()->setEnabled(!isEmpty());
}

}  // namespace boresight::ui
