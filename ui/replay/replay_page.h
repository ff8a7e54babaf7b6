#pragma once

#include <QBoxLayout>
#include <QPushButton>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>
#include <QTabWidget>

#include "ui/replay/camera_grid.h"
#include "ui/replay/inspection/event_panel.h"
#include "ui/replay/plot_stack.h"
#include "ui/replay/thermal_view.h"
#include "ui/replay/transport_bar.h"
#include "ui/replay/tuning/param_panel.h"
#include "ui/replay/tuning/pins.h"
#include "ui/replay/views/path_view.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

class ReplayPage : public QStackedWidget {
 public:
  ReplayPage(Session& session, Player& player, FileActions& files);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  enum View : std::uint8_t {
    kFlightView,
    kThermalView,
    kFilterView,
    kLoopView,
    kStatisticsView,
    kCompareView,
    kTuneView
  };

  [[nodiscard]] QWidget* makeViews(FileActions& files);
  [[nodiscard]] QWidget* makeControls(FileActions& files);
  [[nodiscard]] QWidget* makeDetails();
  void showView();
  void showAnalysis();
  /// Opens the settings of stages that have just been chosen.
  void followStages();
  void jumpToEvent(int direction);
  [[nodiscard]] QWidget* makeSidePanel(FileActions& files);
  [[nodiscard]] QWidget* makeOverlayChip(Overlay overlay);
  /// Shows the overlay buttons for masks and fixed features only if the flight has any.
  void showRareChips();
  void addTransportKeys();
  void showReplayOrAdvice();
  void showFrame();

  Session* session_;
  Player* player_;
  Inspector* inspector_;
  Pins* pins_;
  EmptyState* empty_;
  CameraGrid* cameras_;
  ThermalView* thermal_;
  ParamPanel* params_;
  QTabBar* views_;
  QStackedWidget* pictures_ = nullptr;
  QStackedWidget* stack_ = nullptr;
  QSplitter* splitter_ = nullptr;
  QTabWidget* details_ = nullptr;
  EventPanel* events_ = nullptr;
  QLabel* legend_ = nullptr;
  QWidget* fixed_chip_ = nullptr;
  QWidget* mask_chip_ = nullptr;
  std::vector<QWidget*> with_pictures_;  ///< Hidden in the views that have none.
  std::vector<QWidget*> replay_only_;    ///< Hidden for a log that has only an IMU to show.
  PathView* path_;
  PlotStack* plots_;
  TransportBar* transport_;
  Overlays overlays_ = Overlays().set();
  std::shared_ptr<const FrameReport> shown_report_;
  Params::Stages stages_{};
};

}  // namespace boresight::ui
