#include "ui/replay/save_menu.h"

#include "io/report/csv.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/save_dialog.h"
#include "workbench/report/flight_report.h"

namespace boresight::ui {

SaveMenu::SaveMenu(Session& session, Pins& pins, FileActions& files, QWidget& page)
    : QMenu(&page),
      session_(&session),
      files_(&files),
      plots_(new QMenu(this)),
      report_(new QAction(this)),
      writer_([&files](const QString& message) { Q_EMIT files.failed(message); }) {
  addAction("Picture of this page…", this, [this, &page] {
    files_->saveAs("Save the picture", "replay.png", pictureOf(page));
  })->setObjectName("save_page_picture");
  addMenu(plots_);
  addAction(report_);
  report_->setObjectName("save_report");
  connect(report_, &QAction::triggered, this, [this, &pins] {
    save("Save the flight report", "flight-report.pdf",
         [log = session_->log(), runs = pins.withCurrent(), examined = session_->examination()] {
           return flightReport(log->index(), runs, examined.get());
         });
  });
  connect(this, &QMenu::aboutToShow, this, &SaveMenu::fill);
}

// Reports and data are offered only once final, since a file would not show that it is a preview.
void SaveMenu::fill() {
  const bool is_final = session_->analysisIsFinal();
  const QString wait = is_final ? "" : " (once the figures are final)";
  report_->setText("Flight report as PDF…" + wait);
  report_->setEnabled(is_final);
  plots_->setTitle("A plot's data as CSV" + wait);
  plots_->setEnabled(is_final);
  plots_->clear();
  if (!is_final) return;
  const std::shared_ptr<const Analysis> analysis = session_->analysis();
  for (const Plot& plot : analysis->plots) {
    plots_
        ->addAction(qt(plot.title) + "…", this,
                    [this, analysis, &plot] {
                      save("Save the plot's data", qt(plot.key) + ".csv",
                           [analysis, &plot] { return formatCsv(plotData(*analysis, plot)); });
                    })
        ->setObjectName("save_plot_" + qt(plot.key));
  }
}

void SaveMenu::save(const QString& title, const QString& name, std::function<std::string()> bytes) {
  writer_.run([this, title, name, make = std::move(bytes)]() -> Background::Finish {
    return [this, title, name, made = make()] { files_->saveAs(title, name, made); };
  });
}

}  // namespace boresight::ui
