#pragma once

#include <QAction>
#include <QMenu>

#include "ui/session/opener.h"

namespace boresight::ui {

/// Opening and saving, for the menu, the empty pages and dropped files alike.
class FileActions : public QObject {
  Q_OBJECT

 public:
  FileActions(Session& session, Opener& opener, QWidget& window);

  [[nodiscard]] Opener& opener() const { return *opener_; }

  QAction* open_log;  ///< Offers the two below: no dialog takes both a file and a folder.
  QAction* open_file_log;
  QAction* open_folder_log;
  QAction* add_log;
  QAction* open_demo;
  QAction* open_rig;
  QAction* open_params;
  QAction* open_baro_model;
  QAction* save_rig;
  QAction* save_params;
  QMenu* recent;

  /// Opens each path as what it turns out to be: a project, a log, a calibration, parameters, a
  /// model or a target.
  void openPaths(const QStringList& paths);
  /// Guards the open log and the project's file.
  [[nodiscard]] OutputGuard guard() const;

  /// Empty if the user chooses none.
  [[nodiscard]] QString askForLogFolder() const;
  [[nodiscard]] QStringList askForLogFiles(const QString& title) const;
  /// Asks where, and proposes the file that was last saved under that name. False if nothing was
  /// saved.
  bool saveAs(const QString& title, const QString& name, const std::string& bytes);

  /// While this is set it is offered dropped logs first, and returns whether it took them.
  std::function<bool(const QStringList&)> take_logs;

 Q_SIGNALS:
  void targetOpened(const QString& path);
  void failed(const QString& message);
  /// For the status bar.
  void noted(const QString& message);

 private:
  void openLogs(const QStringList& paths, const std::vector<std::filesystem::path>& rigs = {});
  void openDemo();
  void saveParams();

  void rememberLog();
  void fillRecent();
  void useNetwork(const QString& path);

  Session* session_;
  Opener* opener_;
  QWidget* window_;
  QMap<QString, QString> saved_files_;  ///< By the name that is proposed at first.
  Background settings_writer_;
};

}  // namespace boresight::ui
