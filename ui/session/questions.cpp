#include "ui/session/questions.h"

#include <QApplication>
#include <QFileDialog>
#include <QMainWindow>

#include "io/open/open_log.h"
#include "ui/widgets/controls.h"
#include "workbench/project/recording.h"

namespace boresight::ui {
namespace {

/// A question may come up while the user is in another program, so this is not always the active
/// one.
QWidget* askingWindow() {
  if (QWidget* active = QApplication::activeWindow()) return active;
  for (QWidget* widget : QApplication::topLevelWidgets()) {
    if (widget->isVisible() && qobject_cast<QMainWindow*>(widget) != nullptr) return widget;
  }
  return nullptr;
}

}  // namespace

QString logFilter() { return QString("Logs (%1);;All files (*)").arg(kLogFilePatterns); }

QMessageBox::StandardButton askQuestion(const QString& title, const QString& text,
                                        const QString& details, const QList<Answer>& answers) {
  QMessageBox question(QMessageBox::Question, title, {}, QMessageBox::Cancel, askingWindow());
  question.setTextFormat(Qt::PlainText);
  question.setText(details.isEmpty() ? text : text + "\n\n" + details);
  for (const auto& [button, label] : answers)
    (button == QMessageBox::Cancel ? question.button(button) : question.addButton(button))
        ->setText(label);
  for (QAbstractButton* button : question.buttons()) button->setIcon({});
  question.setDefaultButton(answers.front().button);
  question.setEscapeButton(QMessageBox::Cancel);
  return static_cast<QMessageBox::StandardButton>(question.exec());
}

SameRigAnswer askWhetherSameRig(const std::string& what, const Project& project,
                                const std::vector<std::string>& misfits,
                                bool offer_own_calibration) {
  constexpr std::size_t kMostReasons = 4;
  QStringList lines;
  for (std::size_t i = 0; i < std::min(misfits.size(), kMostReasons); ++i) lines << qt(misfits[i]);
  lines << ""
        << "Another rig starts a new project, and this one stays saved as it is.";
  // The answer that changes nothing in this project is the usual one, unless it has just been set
  // up.
  QList<Answer> answers{{QMessageBox::No, "Another rig"}, {QMessageBox::Yes, "The same rig"}};
  if (project.recordings.empty() && project.results.empty()) answers.swapItemsAt(0, 1);
  if (offer_own_calibration)
    answers.append({QMessageBox::Apply, "The same, with the log's calibration"});
  const QMessageBox::StandardButton answer =
      askQuestion("Is it the same rig?",
                  QString("Is %1 of the rig \"%2\"?").arg(qt(what), qt(project.rigTitle())),
                  lines.join('\n'), answers);
  if (answer == QMessageBox::Yes) return SameRigAnswer::kSame;
  if (answer == QMessageBox::Apply) return SameRigAnswer::kSameWithOwnCalibration;
  return answer == QMessageBox::No ? SameRigAnswer::kAnother : SameRigAnswer::kCancel;
}

QString askWhereLogIs(const std::string& old_path) {
  const QString name = qt(nameOfLocation(old_path));
  QList<Answer> answers{{QMessageBox::Open, "Choose its file…"},
                        {QMessageBox::Yes, "Choose its folder…"},
                        {QMessageBox::Cancel, "Not now"}};
  if (!std::filesystem::path(old_path).has_extension()) answers.swapItemsAt(0, 1);
  const QMessageBox::StandardButton answer =
      askQuestion("A log has moved", QString("Where is %1 now?").arg(name),
                  QString("It was at %1, and is not near there or near the project. Its results "
                          "and pins stay in the project.")
                      .arg(qt(old_path)),
                  answers);
  if (answer == QMessageBox::Open)
    return QFileDialog::getOpenFileName(askingWindow(), "Find " + name, {}, logFilter());
  return answer == QMessageBox::Yes
             ? QFileDialog::getExistingDirectory(askingWindow(), "Find " + name)
             : QString();
}

}  // namespace boresight::ui
