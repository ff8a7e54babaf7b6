#pragma once

#include <QAction>
#include <QMenu>

#include "ui/session/background.h"
#include "ui/session/session.h"

namespace boresight::ui {

/// The filter of every dialog that opens logs.
[[nodiscard]] QString logFilter();

/// Opening and saving, for the menu, the empty pages and dropped files alike.
class FileActions : public QObject {
  Q_OBJECT

 public:
  FileActions(Session& session, QWidget& window);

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

  /// Opens each path as what it turns out to be: a log, a calibration, parameters, a model or a
  /// target.
  void openPaths(const QStringList& paths);
  /// Asks what to do with unsaved work; false if the user would rather stay.
  [[nodiscard]] bool confirmClosing();

  /// Empty if the user chooses none.
  [[nodiscard]] QString askForLogFolder() const;
  [[nodiscard]] QStringList askForLogFiles(const QString& title) const;
  /// Asks where; false if nothing was saved.
  bool saveAs(const QString& title, const QString& name, const std::string& bytes);

  /// While this is set it is offered dropped logs first, and returns whether it took them.
  std::function<bool(const QStringList&)> take_logs;

 Q_SIGNALS:
  void targetOpened(const QString& path);
  void failed(const QString& message);
  void saved(const QString& path);

 private:
  void openLogs(const QStringList& paths);
  bool saveRig();
  bool saveParams();

  void rememberLog();
  void fillRecent();
  void useNetwork(const QString& path);

  Session* session_;
  QWidget* window_;
  Background settings_writer_;
};

}  // namespace boresight::ui
