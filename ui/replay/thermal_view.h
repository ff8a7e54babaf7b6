#pragma once

#include <QComboBox>
#include <QLabel>

#include "io/report/palette.h"
#include "ui/replay/inspection/inspector.h"
#include "ui/replay/views/camera_view.h"
#include "ui/session/player.h"

namespace boresight::ui {

/// A thermal camera's raw image beside the one that is tracked, with what the gates did there.
class ThermalView : public QWidget {
 public:
  ThermalView(Session& session, Player& player, Inspector& inspector);

  [[nodiscard]] bool hasCamera() const { return cameras_->count() > 0; }
  void setOverlays(Overlays overlays) { enhanced_->setOverlays(overlays); }
  void refresh();

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  struct Pictures {
    QImage raw;
    QImage enhanced;
    QString raw_caption = "Raw";
  };
  using Reports = std::vector<std::shared_ptr<const FrameReport>>;

  [[nodiscard]] static Pictures paint(const Image& image, const Stripes* stripes,
                                      const Params::Thermal& params, ThermalPalette palette);
  void listCameras();
  void showPictures(std::size_t camera, std::size_t frame, const Pictures& pictures,
                    const Reports& reports);

  Session* session_;
  Player* player_;
  Inspector* inspector_;
  QComboBox* cameras_;
  QComboBox* palette_;
  QLabel* gates_;
  CameraView* raw_;
  CameraView* enhanced_;
  Background painter_;
};

}  // namespace boresight::ui
