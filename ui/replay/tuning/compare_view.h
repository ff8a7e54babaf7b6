#pragma once

#include <QComboBox>
#include <QPushButton>
#include <QToolButton>

#include "ui/replay/tuning/pins.h"
#include "ui/widgets/chart_view.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// The run on screen beside the pinned ones.
class CompareView : public QWidget {
 public:
  CompareView(Session& session, Pins& pins);

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  struct PinButtons {
    QPushButton* back;
    QToolButton* rename;
    QToolButton* remove;
  };

  void askForName(std::size_t pin);
  void showPins();
  void refresh();

  Session* session_;
  Pins* pins_;
  QLabel* hint_;
  std::vector<PinButtons> buttons_;
  QComboBox* plot_choice_;
  ChartView* path_;
  ChartView* drift_;
  ChartView* plot_;
  TableView* figures_;
  TableView* differences_;
};

}  // namespace boresight::ui
