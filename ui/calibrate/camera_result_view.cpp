#include "ui/calibrate/camera_result_view.h"

#include <QGridLayout>
#include <QScrollArea>

#include "calib/camera/figures.h"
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

CameraResultView::CameraResultView()
    : camera_(makeChoice("calibrate_camera", {})),
      summary_(new TableView("calibrate_summary")),
      links_(new FigureView("calibrate_links")),
      browser_(new ViewBrowser),
      parameters_(new TableView("calibrate_parameters")),
      models_(makeParagraph({}, "muted")) {
  tabs().addTab(makeSummary(), "Summary");
  tabs().addTab(browser_, "Views");
  tabs().addTab(makeMaps(), "Maps");
  tabs().addTab(makeParameters(), "Parameters");
  camera_->setFixedWidth(160);
  camera_->setMinimumContentsLength(14);
  tabs().setCornerWidget(camera_);
  camera_->hide();

  connect(camera_, &QComboBox::activated, this, &CameraResultView::showCamera);
  connect(&tabs(), &QTabWidget::currentChanged, this,
          [this](int tab) { camera_->setVisible(tab != 0); });
}

QWidget* CameraResultView::makeSummary() {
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

QWidget* CameraResultView::makeMaps() {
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

QWidget* CameraResultView::makeParameters() {
  auto* page = new QWidget;
  parameters_->setMaximumWidth(720);
  QBoxLayout* column = makeColumn(page, 8, 10);
  column->addWidget(parameters_);
  column->addWidget(models_);
  column->addStretch(1);
  return page;
}

void CameraResultView::showResult(const std::shared_ptr<const Presentation>& result) {
  if (!result_ || worstSeverity(result->findings) > worstSeverity(result_->findings))
    tabs().setCurrentIndex(0);
  result_ = result;
  const std::shared_ptr<const CameraCalibration>& calibration = result->cameras;
  summary_->setTable(result->sections.front().tables.front());
  findings_->showFindings(result->findings);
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

void CameraResultView::showCamera() {
  const std::size_t camera = camera_->currentIndex();
  browser_->showCamera(result_->cameras, camera);
  for (std::size_t i = 0; i < maps_.size(); ++i) {
    maps_[i]->setFigure(
        [calibration = result_->cameras, camera, i](Canvas& canvas, const Area& area) {
          kMapFigures.at(i).draw(canvas, area, *calibration, camera);
        });
  }
  // After the overview, each camera that was solved has a section.
  const std::span<const CameraResult> cameras = result_->cameras->cameras;
  const auto solved = [](const CameraResult& one) { return one.camera.lens.has_value(); };
  const std::size_t section = 1 + std::ranges::count_if(cameras.first(camera), solved);
  parameters_->setTable(solved(cameras[camera]) ? result_->sections.at(section).tables.front()
                                                : ParameterRows(false).table());
  models_->setText(qt(modelChoiceText(result_->cameras->cameras[camera])));
}

}  // namespace boresight::ui
