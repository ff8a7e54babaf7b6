#pragma once

#include <QAction>
#include <QMenu>

#include "ui/session/opener.h"

namespace boresight::ui {

/// Starting, opening, naming and leaving projects, for the menu and the Start page alike.
class ProjectActions : public QObject {
  Q_OBJECT

 public:
  ProjectActions(Session& session, Opener& opener, QWidget& window);

  QAction* new_project;
  QAction* open_project;
  QAction* save_project;
  QAction* save_project_as;
  QAction* close_project;
  QMenu* recent;

  /// Asks about results that are not applied, and work that is not saved; false if the user would
  /// rather stay.
  [[nodiscard]] bool confirmQuitting();

 Q_SIGNALS:
  /// A named project has been started, and waits for its rig.
  void projectStarted();
  void saved(const QString& path);

 private:
  [[nodiscard]] QString askForFile(const QString& title) const;
  void startNamed();
  void saveAs();
  void save();
  void fillRecent();
  [[nodiscard]] bool confirmWaitingResults();

  Session* session_;
  Opener* opener_;
  QWidget* window_;
};

}  // namespace boresight::ui
