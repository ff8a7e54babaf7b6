#include "ui/calibrate/result_view.h"

#include <QFileDialog>
#include <QGridLayout>
#include <QScrollArea>

#include "calib/camera/apply.h"
#include "calib/camera/figures.h"
#include "calib/camera/results.h"
#include "calib/camera/tables.h"
#include "core/rig/rig_file.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

const char* verdictRole(Verdict verdict) {
  return std::array{"good", "warning", "error"}.at(static_cast<std::size_t>(verdict));
}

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
    : document_(&document),
      files_(&files),
      verdict_(makeLabel()),
      apply_(makeButton(
          "calibrate_apply", {},
          [this] {
            const Rig rig = applyCalibration(document_->rig(), *calibration_);
            applied_ = formatRig(rig);
            document_->endEdit();
            document_->setRig(rig, "Apply the calibration");
            updateApply();
          },
          "primary")),
      tabs_(new QTabWidget),
      camera_(makeChoice("calibrate_camera", {})),
      summary_(new TableView("calibrate_summary")),
      links_(new FigureView("calibrate_links")),
      browser_(new ViewBrowser),
      parameters_(new TableView("calibrate_parameters")),
      models_(makeParagraph({}, "muted")),
      saver_([this](const QString& message) { Q_EMIT files_->failed(message); }) {
  verdict_->setObjectName("calibrate_verdict");
  verdict_->setStyleSheet("font-size: 13pt; font-weight: 600");
  verdict_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  tabs_->setObjectName("calibrate_tabs");
  tabs_->setDocumentMode(true);
  tabs_->addTab(makeSummary(), "Summary");
  tabs_->addTab(browser_, "Views");
  tabs_->addTab(makeMaps(), "Maps");
  tabs_->addTab(makeParameters(), "Parameters");
  camera_->setMinimumWidth(160);
  tabs_->setCornerWidget(camera_);
  camera_->hide();
  QBoxLayout* top = makeRow(
      {verdict_, makeButton("calibrate_save", "Save rig and report…", [this] { save(); }), apply_});
  top->setStretch(0, 1);
  QBoxLayout* column = makeColumn(this, 12, 8);
  column->addLayout(top);
  column->addWidget(tabs_, 1);
  connect(camera_, &QComboBox::activated, this, &ResultView::showCamera);
  connect(tabs_, &QTabWidget::currentChanged, this,
          [this](int tab) { camera_->setVisible(tab != 0); });
  connect(document_, &Document::rigChanged, this, &ResultView::updateApply);
}

QWidget* ResultView::makeSummary() {
  auto* page = new QWidget;
  QBoxLayout* column = makeColumn(page, 8, 14);
  findings_ = new QVBoxLayout;
  findings_->setSpacing(6);
  summary_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  links_->setMaximumWidth(620);
  column->addWidget(summary_);
  column->addLayout(findings_);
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
  applied_.clear();
  verdict_->setText(qt(verdictText(calibration->verdict())));
  setRole(verdict_, verdictRole(calibration->verdict()));
  if (worse) tabs_->setCurrentIndex(0);
  summary_->setTable(summaryTable(*calibration));
  showFindings();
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
  updateApply();
}

void ResultView::showFindings() {
  while (const std::unique_ptr<QLayoutItem> item{findings_->takeAt(0)}) delete item->widget();
  for (const Finding& finding : calibration_->findings) {
    auto* row = new QWidget;
    QLabel* mark = makeLabel(
        std::array{"Note", "Weak", "Failed"}.at(static_cast<std::size_t>(finding.verdict)),
        finding.verdict == Verdict::kGood ? "muted" : verdictRole(finding.verdict));
    mark->setFixedWidth(fontMetrics().horizontalAdvance("Failed") + 8);
    mark->setAlignment(Qt::AlignTop);
    QLabel* message = makeParagraph(qt(finding.message));
    message->setObjectName("finding_" + qt(finding.kind));
    row->setLayout(makeRow({mark, message}));
    findings_->addWidget(row);
  }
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

void ResultView::updateApply() {
  const bool applied = formatRig(document_->rig()) == applied_;
  apply_->setText(applied ? "Applied to the rig" : "Apply to the rig");
  apply_->setEnabled(calibration_ && calibration_->verdict() != Verdict::kFailed && !applied);
}

void ResultView::save() {
  const QString folder =
      QFileDialog::getExistingDirectory(this, "Save rig.yaml, report.pdf and summary.json into");
  if (folder.isEmpty()) return;
  saver_.run(
      [this, calibration = calibration_, previous = previous_, folder]() -> Background::Finish {
        std::ignore = saveCalibration(*calibration, previous, folder.toStdString());
        return [this, folder, calibration, previous] {
          if (calibration->verdict() != Verdict::kFailed &&
              formatRig(document_->rig()) == formatRig(applyCalibration(previous, *calibration)))
            document_->markRigSaved();
          Q_EMIT files_->saved("the calibration into " + folder);
        };
      });
}

}  // namespace boresight::ui
