#pragma once

#include <QListWidget>
#include <QPushButton>
#include <QStackedWidget>

#include "ui/rig/camera_form.h"
#include "ui/rig/imu_form.h"
#include "ui/rig/rig_view.h"
#include "ui/session/file_actions.h"

namespace boresight::ui {

/// Sets a rig up: its sensors, their values, and a picture of where they sit.
class RigPage : public QStackedWidget {
 public:
  RigPage(Session& session, FileActions& files);

 private:
  [[nodiscard]] QMenu* makeNewMenu();
  [[nodiscard]] QWidget* makeSensorColumn(FileActions& files, QMenu* new_menu);
  void replaceRig(const Rig& rig, const QString& what, int select);
  /// For a rig that owes nothing to the one before.
  void startRig(const Rig& rig, const QString& what, const Origin& origin);
  void refresh();
  void showSelected();

  Session* session_;
  QListWidget* sensors_;
  QPushButton* add_ = nullptr;
  QPushButton* remove_ = nullptr;
  QStackedWidget* forms_;
  CameraForm* camera_form_;
  ImuForm* imu_form_;
  RigView* view_;
  QLabel* status_;
};

}  // namespace boresight::ui
