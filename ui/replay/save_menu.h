#pragma once

#include <QMenu>

#include "ui/replay/tuning/pins.h"
#include "ui/session/file_actions.h"

namespace boresight::ui {

/// Saves a picture of the page, a plot's data or a flight report.
class SaveMenu : public QMenu {
 public:
  SaveMenu(Session& session, Pins& pins, FileActions& files, QWidget& page);

 private:
  void fill();
  void save(const QString& title, const QString& name, std::function<std::string()> bytes);

  Session* session_;
  FileActions* files_;
  QMenu* plots_;
  QAction* report_;
  Background writer_;
};

}  // namespace boresight::ui
