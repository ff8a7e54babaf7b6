#pragma once

#include <QProgressBar>
#include <QPushButton>

#include "ui/replay/tuning/search_form.h"
#include "ui/replay/tuning/search_job.h"
#include "ui/widgets/chart_view.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// Searches parameters, and shows error against cost.
class TuneView : public QWidget {
 public:
  TuneView(Session& session, FileActions& files);

 private:
  void toggle();
  void refresh();
  void showResult();
  void showDoubt();
  void showChoice();
  /// The trial of the front's chosen row.
  [[nodiscard]] std::size_t chosenTrial() const;
  void apply();

  Session* session_;
  SearchJob job_;
  SearchJob::State shown_;
  SearchForm* form_;
  QPushButton* start_;
  QProgressBar* progress_;
  QLabel* verdict_;
  QLabel* doubt_;
  QPushButton* ask_doctor_;
  ChartView* chart_;
  TableView* front_;
  TableView* settings_;
  QPushButton* apply_;
};

}  // namespace boresight::ui
