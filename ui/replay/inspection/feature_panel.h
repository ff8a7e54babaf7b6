#pragma once

#include "ui/replay/inspection/inspector.h"
#include "ui/session/player.h"
#include "ui/widgets/chart_view.h"

namespace boresight::ui {

/// The life of the feature that was clicked.
class FeaturePanel : public QWidget {
 public:
  FeaturePanel(Session& session, Player& player, Inspector& inspector);

 private:
  void refresh();

  Session* session_;
  Inspector* inspector_;
  QLabel* story_;
  FigureView* patches_;
  ChartView* errors_;
  ChartView* depth_;
};

}  // namespace boresight::ui
