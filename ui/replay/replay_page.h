#pragma once

#include <QBoxLayout>
#include <QPushButton>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>

#include "ui/replay/camera_grid.h"
#include "ui/replay/param_panel.h"
#include "ui/replay/path_view.h"
#include "ui/replay/plot_stack.h"
#include "ui/replay/thermal_view.h"
#include "ui/replay/transport_bar.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

class ReplayPage : public QStackedWidget {
 public:
  ReplayPage(Session& session, Player& player, FileActions& files);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  enum View : std::uint8_t { kFlightView, kThermalView, kFilterView };

  [[nodiscard]] QWidget* makeViews(FileActions& files);
  void showView();
  [[nodiscard]] QWidget* makeSidePanel(FileActions& files);
  [[nodiscard]] QBoxLayout* makeOverlayChips();
  void addTransportKeys();
  void showReplayOrAdvice();
  void showFrame();

  Session* session_;
  Player* player_;
  EmptyState* empty_;
  CameraGrid* cameras_;
  ThermalView* thermal_;
  ParamPanel* params_;
  QTabBar* views_;
  QStackedWidget* pictures_ = nullptr;
  QStackedWidget* stack_ = nullptr;
  QSplitter* splitter_ = nullptr;
  QWidget* chips_ = nullptr;
  QPushButton* choose_plots_ = nullptr;
  std::vector<QWidget*> replay_only_;  ///< Hidden for a log that has only an IMU to show.
  PathView* path_;
  PlotStack* plots_;
  TransportBar* transport_;
  Overlays overlays_ = Overlays().set();
};

}  // namespace boresight::ui
