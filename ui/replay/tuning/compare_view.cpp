#include "ui/replay/tuning/compare_view.h"

#include <QGridLayout>
#include <QInputDialog>
#include <QPainter>
#include <numeric>

#include "ui/widgets/controls.h"
#include "workbench/report/comparison.h"

namespace boresight::ui {

CompareView::CompareView(Session& session, Pins& pins)
    : session_(&session),
      pins_(&pins),
      hint_(makeLabel({}, "muted")),
      plot_choice_(makeChoice("compare_plot_choice", {})),
      path_(new ChartView("compare_paths")),
      drift_(new ChartView("compare_drift")),
      plot_(new ChartView("compare_plot")),
      figures_(new TableView("compare_figures")),
      differences_(new TableView("compare_differences")) {
  hint_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  QBoxLayout* top = makeRow({}, 2);
  for (std::size_t i = 0; i < kMostPinsOfAFlight; ++i) {
    const auto [back, rename, remove] = buttons_.emplace_back(
        makeButton(QString("pin_back_%1").arg(i), {}, [this, i] { pins_->restore(i); }),
        makeIconButton(QString("pin_rename_%1").arg(i), Glyph::kRename, "Name this run",
                       [this, i] { askForName(i); }),
        makeIconButton(QString("pin_remove_%1").arg(i), Glyph::kClose, "Let this run go",
                       [this, i] { pins_->unpin(i); }));
    top->addWidget(back);
    top->addWidget(rename);
    top->addWidget(remove);
  }
  top->addWidget(hint_, 100);
  top->addStretch(1);
  top->addWidget(plot_choice_);
  plot_choice_->setMinimumContentsLength(28);
  plot_choice_->setMinimumWidth(160);
  plot_choice_->setToolTip(
      "What to plot against time. Of several cameras it is the mean, else the first line.");
  drift_->when_empty = "Needs a reference path";

  auto* grid = new QGridLayout;
  grid->setHorizontalSpacing(14);
  grid->addWidget(path_, 0, 0, 1, 2);
  grid->addWidget(drift_, 0, 2, 1, 2);
  grid->addWidget(plot_, 0, 4, 1, 2);
  grid->addWidget(figures_, 1, 0, 1, 3);
  grid->addWidget(differences_, 1, 3, 1, 3);
  for (TableView* table : {figures_, differences_})
    table->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  for (int column = 0; column < 6; ++column) grid->setColumnStretch(column, 1);
  grid->setRowStretch(0, 55);
  grid->setRowStretch(1, 45);
  QBoxLayout* column = makeColumn(this, 4, 8);
  column->addLayout(top);
  column->addLayout(grid, 1);

  connect(session_, &Session::analysisChanged, this, &CompareView::refresh);
  connect(pins_, &Pins::changed, this, &CompareView::refresh);
  connect(plot_choice_, &QComboBox::activated, this, &CompareView::refresh);
}

void CompareView::askForName(std::size_t pin) {
  bool named = false;
  const QString name =
      QInputDialog::getText(this, "Name this run", "What is it that you tried?", QLineEdit::Normal,
                            qt(pins_->pins().at(pin)->name), &named);
  if (named) pins_->rename(pin, name);
}

void CompareView::showPins() {
  const std::vector<std::shared_ptr<const Pin>>& pins = pins_->pins();
  hint_->setText(pins.empty() ? "Pin a run with the button at the bottom right, change a setting, "
                                "and compare them here."
                              : pins_->remark());
  hint_->setToolTip(pins_->remark().isEmpty() ? "" : plainTip(pins_->remark()));
  for (std::size_t i = 0; i < buttons_.size(); ++i) {
    const auto& [back, rename, remove] = buttons_[i];
    for (QWidget* button : std::array<QWidget*, 3>{back, rename, remove})
      button->setVisible(i < pins.size());
    if (i >= pins.size()) continue;
    const QString name = qt(pins[i]->name);
    const int widest = fontMetrics().averageCharWidth() * (pins.size() > 2 ? 6 : 20);
    back->setText("Back to " +
                  fontMetrics().elidedText(name, Qt::ElideRight, widest).replace("&", "&&"));
    back->setToolTip(plainTip("Take up the parameters and the rig of " + name + " again"));
    back->setIcon(drawnIcon([ink = pins_->colourOf(*pins[i])](QPainter& painter) {
      painter.fillRect(4, 4, 16, 16, runColour(ink));
    }));
  }
}

void CompareView::refresh() {
  const std::shared_ptr<const Analysis> analysis = session_->analysis();
  if (!analysis || !isVisible()) return;
  const std::vector<NamedRun> runs = pins_->withCurrent();
  showPins();
  // A new replay's first analysis does not know its reference yet.
  if (plot_choice_->count() != std::ssize(analysis->plots) &&
      (plot_choice_->count() == 0 || analysis->final_frames > 0)) {
    const QVariant chosen = plot_choice_->count() == 0 ? "error" : plot_choice_->currentData();
    plot_choice_->clear();
    for (const Plot& plot : analysis->plots) plot_choice_->addItem(qt(plot.title), qt(plot.key));
    plot_choice_->setCurrentIndex(std::max(0, plot_choice_->findData(chosen)));
  }
  const std::string key = plot_choice_->currentData().toString().toStdString();
  path_->setChart(pathChart(runs));
  drift_->setChart(driftChart(runs));
  plot_->setChart(
      overlayChart(runs, analysis->findPlot(key) != nullptr ? key : analysis->plots.front().key));
  figures_->setTable(figuresTable(runs));
  // A rig's values are long, so the runs' columns wrap.
  std::vector<int> columns(runs.size());
  std::iota(columns.begin(), columns.end(), 1);
  differences_->setTextTable(differencesTable(runs), columns);
  for (int row = 0; row < differences_->rowCount(); ++row) {
    for (const int column : columns) {
      QTableWidgetItem& cell = *differences_->item(row, column);
      cell.setToolTip(plainTip(cell.text()));
    }
  }
  differences_->setVisible(runs.size() > 1);
}

}  // namespace boresight::ui
