#pragma once

#include <QBoxLayout>
#include <QStackedWidget>

#include "ui/replay/camera_grid.h"
#include "ui/replay/path_view.h"
#include "ui/replay/plot_stack.h"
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
  [[nodiscard]] QWidget* makeViews();
  [[nodiscard]] QWidget* makeSidePanel(FileActions& files);
  [[nodiscard]] QBoxLayout* makeOverlayChips();
  void addTransportKeys();
  void showReplayOrAdvice();
  void showFrame();

  Session* session_;
  Player* player_;
  EmptyState* empty_;
  CameraGrid* cameras_;
  PathView* path_;
  PlotStack* plots_;
  TransportBar* transport_;
  Overlays overlays_ = Overlays().set();
};

}  // namespace boresight::ui
