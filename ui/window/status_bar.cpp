#include "ui/window/status_bar.h"

#include <QFileInfo>
#include <QMessageBox>

#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

void describeLog(const Session& session, QLabel& label) {
  label.setText("No log is open");
  label.setToolTip({});
  if (!session.log()) return;
  const LogIndex& index = (session.playback() ? session.playback()->log() : *session.log()).index();
  QStringList parts{qt(index.name) + (index.simulated ? " (simulated)" : "")};
  if (const std::size_t count = index.cameras.size(); count > 0)
    parts << QString("%1 camera%2").arg(count).arg(count == 1 ? "" : "s");
  if (const Stream* imu = index.find(StreamKind::kImu))
    parts << QString("IMU at %1 Hz").arg(imu->rateHz(), 0, 'f', 0);
  if (index.find(StreamKind::kGroundTruth) != nullptr) parts << "ground truth";
  QStringList methods;
  for (const JoinedSource& other : index.joined) {
    parts << "with " + QFileInfo(qt(other.name)).fileName();
    methods << qt(other.text());
  }
  label.setText(parts.join("  ·  "));
  label.setToolTip(methods.isEmpty() ? QString() : plainTip(methods.join('\n')));
}

/// How the log was read, where that is no fault.
QStringList notesOfLog(const Session& session) {
  QStringList notes;
  if (!session.log()) return notes;
  for (const Finding& notice :
       session.playback() ? session.playback()->notices() : session.log()->index().notices) {
    if (notice.severity == Severity::kNote) notes << qt(notice.text());
  }
  return notes;
}

QWidget* makeLogNotes(Session& session) {
  auto* button = new QToolButton;
  button->setObjectName("log_notes");
  button->setFocusPolicy(Qt::TabFocus);
  button->setStyleSheet("padding: 0 6px");
  QObject::connect(&session, &Session::replayChanged, button, [&session, button] {
    const qsizetype count = notesOfLog(session).size();
    button->setText(QString("%1 note%2 on the log").arg(count).arg(count == 1 ? "" : "s"));
    button->setVisible(count > 0);
  });
  QObject::connect(button, &QToolButton::clicked, button, [&session, button] {
    auto* box = new QMessageBox(QMessageBox::NoIcon, "How the log is read", {}, QMessageBox::Close,
                                button->window());
    box->setObjectName("log_notes_box");
    box->setTextFormat(Qt::PlainText);
    box->setText(notesOfLog(session).join("\n\n"));
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
  });
  return button;
}

QWidget* makeOpeningProgress(Opener& opener) {
  QProgressBar* busy = makeProgressBar();
  busy->setFixedWidth(120);
  auto* opening = new QWidget;
  opening->setLayout(makeRow(
      {makeLabel("Opening"), busy,
       makeIconButton("cancel_opening", Glyph::kClose, "Cancel", [&opener] { opener.cancel(); })}));
  QObject::connect(&opener, &Opener::openingChanged, opening, [&opener, opening, busy] {
    const int percent = static_cast<int>(100.0 * opener.openedShare());
    busy->setMaximum(percent > 0 ? 100 : 0);
    busy->setValue(percent);
    opening->setVisible(opener.opening());
  });
  return opening;
}

QWidget* makeRigName(Session& session, const std::function<void()>& show_rig) {
  auto* name = new QToolButton;
  name->setObjectName("rig_name");
  name->setFocusPolicy(Qt::TabFocus);
  name->setStyleSheet("padding: 0 6px");
  const auto show = [&session, name] {
    const Project& project = session.project();
    const QString title = qt(project.rigTitle());
    name->setText("Rig: " +
                  name->fontMetrics().elidedText(title, Qt::ElideMiddle, 360).replace("&", "&&"));
    name->setToolTip(project.rig.empty()
                         ? ""
                         : plainTip(title + ". Its last change: " + qt(project.rig.change.text())));
  };
  QObject::connect(&session.document(), &Document::projectChanged, name, show);
  QObject::connect(name, &QToolButton::clicked, name, show_rig);
  show();
  return name;
}

}  // namespace

void fillStatusBar(QStatusBar& bar, Session& session, Opener& opener,
                   const std::function<void()>& show_rig) {
  QLabel* log = makeLabel({}, "muted");
  log->setObjectName("log_status");
  log->setIndent(6);
  log->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  describeLog(session, *log);
  QObject::connect(&session, &Session::replayChanged, log,
                   [&session, log] { describeLog(session, *log); });
  QWidget* opening = makeOpeningProgress(opener);
  bar.setSizeGripEnabled(false);
  bar.setContentsMargins(0, 0, 6, 0);
  bar.addWidget(log, 1);
  bar.addPermanentWidget(opening);
  QWidget* notes = makeLogNotes(session);
  bar.addPermanentWidget(notes);
  notes->hide();
  bar.addPermanentWidget(makeRigName(session, show_rig));
  opening->hide();
}

}  // namespace boresight::ui
