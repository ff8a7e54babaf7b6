#include "ui/calibrate/result_view.h"

#include <QGridLayout>
#include <QScrollArea>

#include "calib/camera/apply.h"
#include "calib/camera/figures.h"
#include "calib/camera/results.h"
#include "calib/camera/tables.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

struct MapFigure {
  const char* name;
  const char* title;
  void (*draw)(Canvas&, const Area&, const CameraCalibration&, std::size_t);
};
constexpr std::array<MapFigure, 3> kMapFigures{{{"map_coverage", "Coverage", drawCoverage},
                                                {"map_uncertainty", "Uncertainty", drawUncertainty},
                                                {"map_residuals", "Residuals", drawResiduals}}};

}  // namespace

ResultView::ResultView(Document& document, FileActions& files)
    : verdict_(new VerdictBar(document, files)),
      tabs_(new QTabWidget),
      camera_(makeChoice("calibrate_camera", {})),
      summary_(new TableView("calibrate_summary")),
      links_(new FigureView("calibrate_links")),
      browser_(new ViewBrowser),
      parameters_(new TableView("calibrate_parameters")),
      models_(makeParagraph({}, "muted")) {
  tabs_->setObjectName("calibrate_tabs");
  tabs_->addTab(makeSummary(), "Summary");
  tabs_->addTab(browser_, "Views");
  tabs_->addTab(makeMaps(), "Maps");
  tabs_->addTab(makeParameters(), "Parameters");
  camera_->setFixedWidth(160);
  camera_->setMinimumContentsLength(14);
  tabs_->setCornerWidget(camera_);
  camera_->hide();
  QBoxLayout* column = makeColumn(this, 12, 8);
  column->addWidget(verdict_);
  column->addWidget(tabs_, 1);
  connect(camera_, &QComboBox::activated, this, &ResultView::showCamera);
  connect(tabs_, &QTabWidget::currentChanged, this,
          [this](int tab) { camera_->setVisible(tab != 0); });
}

QWidget* ResultView::makeSummary() {
  auto* page = new QWidget;
  QBoxLayout* column = makeColumn(page, 8, 14);
  summary_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  links_->setMaximumWidth(620);
  column->addWidget(summary_);
  column->addWidget(findings_);
  column->addWidget(links_);
  column->addStretch(1);
  auto* scroller = new QScrollArea;
  scroller->setWidgetResizable(true);
  scroller->setWidget(page);
  return scroller;
}

QWidget* ResultView::makeMaps() {
  auto* page = new QWidget;
  auto* grid = new QGridLayout(page);
  for (int i = 0; i < std::ssize(maps_); ++i) {
    const bool large = i == 2;
    QLabel* title = makeLabel(kMapFigures.at(i).title, "heading");
    title->setAlignment(Qt::AlignCenter);
    maps_.at(i) = new FigureView(kMapFigures.at(i).name);
    grid->addWidget(title, large ? 0 : 2 * i, large ? 1 : 0);
    grid->addWidget(maps_.at(i), large ? 1 : 2 * i + 1, large ? 1 : 0, large ? 3 : 1, 1);
  }
  grid->setColumnStretch(0, 2);
  grid->setColumnStretch(1, 3);
  grid->setHorizontalSpacing(16);
  return page;
}

QWidget* ResultView::makeParameters() {
  auto* page = new QWidget;
  parameters_->setMaximumWidth(720);
  QBoxLayout* column = makeColumn(page, 8, 10);
  column->addWidget(parameters_);
  column->addWidget(models_);
  column->addStretch(1);
  return page;
}

void ResultView::showCalibration(const std::shared_ptr<const CameraCalibration>& calibration,
                                 const Rig& previous) {
  const bool worse = !calibration_ || calibration->verdict() > calibration_->verdict();
  calibration_ = calibration;
  previous_ = previous;
  verdict_->showVerdict(
      calibration->verdict(),
      [calibration](const Rig& rig) { return applyCalibration(rig, *calibration); },
      [calibration, previous](const std::filesystem::path& folder, const Rig& rig) {
        saveCalibration(*calibration, rig, previous, folder);
      });
  if (worse) tabs_->setCurrentIndex(0);
  summary_->setTable(summaryTable(*calibration));
  findings_->showFindings(calibration->findings);
  links_->setVisible(calibration->cameras.size() > 1 && !calibration->views.empty());
  links_->setFixedHeight(calibration->cameras.size() > 2 ? 250 : 60);
  links_->setFigure(
      [calibration](Canvas& canvas, const Area& area) { drawLinks(canvas, area, *calibration); });
  const QString chosen = camera_->currentText();
  camera_->clear();
  for (std::size_t i = 0; i < calibration->cameras.size(); ++i)
    camera_->addItem(cameraIcon(i), qt(calibration->cameras[i].camera.name));
  camera_->setCurrentText(chosen);
  showCamera();
}

void ResultView::showCamera() {
  const std::size_t camera = camera_->currentIndex();
  browser_->showCamera(calibration_, camera);
  for (std::size_t i = 0; i < maps_.size(); ++i) {
    maps_[i]->setFigure([calibration = calibration_, camera, i](Canvas& canvas, const Area& area) {
      kMapFigures.at(i).draw(canvas, area, *calibration, camera);
    });
  }
  parameters_->setTable(parameterTable(*calibration_, camera, previous_));
  models_->setText(qt(modelChoiceText(calibration_->cameras[camera])));
}

}  // namespace boresight::ui
