#pragma once

#include <QGridLayout>
#include <QPushButton>

#include "ui/session/session.h"
#include "ui/widgets/chart_view.h"

namespace boresight::ui {

/// How well features were predicted, where the time went, and whether each noise fits the flight.
class StatisticsView : public QWidget {
 public:
  explicit StatisticsView(Session& session);

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  struct NoiseCell {
    std::string source;
    QLabel* advice;
    QPushButton* apply;
    QPushButton* ask;  ///< It stands in for `apply` until the doctor has ruled out the calibration.
    ChartView* chart;
  };

  void addNoiseCell(std::size_t number);
  void refresh();

  Session* session_;
  QGridLayout* grid_;
  ChartView* prediction_;
  ChartView* stages_;
  std::vector<NoiseCell> noises_;
};

}  // namespace boresight::ui
