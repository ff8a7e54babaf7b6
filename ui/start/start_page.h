#pragma once

#include <QListWidget>
#include <QPlainTextEdit>

#include "ui/session/file_actions.h"
#include "ui/session/project_actions.h"
#include "ui/start/checklist_view.h"
#include "ui/start/recordings_view.h"

namespace boresight::ui {

/// Where work begins and goes on: the recent projects, and the open one's checklist, flights and
/// notes.
class StartPage : public QWidget {
  Q_OBJECT

 public:
  StartPage(Session& session, FileActions& files, ProjectActions& projects);

 Q_SIGNALS:
  void stepChosen(SetupStep step);
  /// The user wants to see the recording that is open.
  void openRecordingChosen();

 protected:
  void showEvent(QShowEvent* /*event*/) override;

 private:
  [[nodiscard]] QWidget* makeSide(ProjectActions& projects);
  [[nodiscard]] QWidget* makeProject(ProjectActions& projects);
  void refresh();
  void listRecent();
  void forgetSelected();
  void takeNotes();

  Session* session_;
  FileActions* files_;
  QListWidget* recent_;
  QLabel* title_;
  QLabel* place_;
  QPushButton* name_it_ = nullptr;
  ChecklistView* checklist_;
  RecordingsView* recordings_;
  QPlainTextEdit* notes_;
};

}  // namespace boresight::ui
