#pragma once

#include <QWidget>

#include "workbench/doctor/check_list.h"

namespace boresight::ui {

class ChartView;
class TableView;

/// Lists the doctor's checks, with the plot of the one that is chosen.
class ChecksView : public QWidget {
 public:
  ChecksView();

  /// Chooses the first that has failed, or else the first with a plot.
  void showChecks(std::vector<Check> checks);

 private:
  void showChart();

  TableView* table_;
  ChartView* chart_;
  std::vector<Check> checks_;
};

}  // namespace boresight::ui
