#pragma once

#include <QComboBox>
#include <QLabel>

#include "ui/replay/camera_view.h"
#include "ui/session/player.h"

namespace boresight::ui {

/// A thermal camera's raw image beside the one that is tracked, with what the gates did there.
class ThermalView : public QWidget {
 public:
  ThermalView(Session& session, Player& player);

  [[nodiscard]] bool hasCamera() const { return cameras_->count() > 0; }
  void setOverlays(Overlays overlays) { enhanced_->setOverlays(overlays); }
  void refresh();

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  void listCameras();

  Session* session_;
  Player* player_;
  QComboBox* cameras_;
  QComboBox* palette_;
  QLabel* gates_;
  CameraView* raw_;
  CameraView* enhanced_;
  Background painter_;
};

}  // namespace boresight::ui
