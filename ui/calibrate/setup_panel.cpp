#include "ui/calibrate/setup_panel.h"

#include <QScrollArea>
#include <set>

#include "calib/camera/lens_fit.h"
#include "calib/target/detection_cache.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

SetupPanel::SetupPanel(Session& session, FileActions& files)
    : session_(&session),
      files_(&files),
      steps_(new QTabBar),
      source_part_(new QWidget),
      source_(makeLabel("None is open", "muted")),
      flights_(new FlightList(session.document())),
      cameras_part_(new QWidget),
      target_part_(new QWidget),
      cameras_(new QGridLayout),
      target_(new TargetForm(session, files)),
      model_row_(new QWidget),
      model_(makeChoice("calibrate_model", {"auto"})),
      imu_intrinsics_(new QCheckBox("IMU scale and misalignment")),
      refine_lenses_(new QCheckBox("Refine the lenses")),
      other_flights_(new QCheckBox("With the project's other flights")),
      start_(makeButton("calibrate_start", {}, [this] { Q_EMIT pressed(); })),
      stage_(makeLabel({}, "muted")),
      progress_(makeProgressBar()) {
  setObjectName("setup");
  setFixedWidth(290);
  steps_->setObjectName("calibrate_steps");
  steps_->setDocumentMode(true);
  steps_->setStyleSheet("QTabBar::tab { padding-left: 7px; padding-right: 7px; }");
  for (const char* name : {"Cameras", "IMU", "Noise", "Baro", "Flight"}) steps_->addTab(name);
  auto* scroller = new QScrollArea;
  scroller->setWidgetResizable(true);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroller->setWidget(makeForm());
  QBoxLayout* column = makeColumn(this, 0, 0);
  column->addSpacing(10);
  column->addWidget(steps_);
  column->addWidget(scroller, 1);
  column->addWidget(makeFoot());
  connect(session_, &Session::logOpened, this, &SetupPanel::showLog);
  connect(session_, &Session::logClosed, this, &SetupPanel::showLog);
  connect(&session.document(), &Document::rigChanged, this, &SetupPanel::showLog);
  connect(target_, &TargetForm::changed, this, &SetupPanel::changed);
  connect(steps_, &QTabBar::currentChanged, this, &SetupPanel::showStep);
  showStep();
}

QWidget* SetupPanel::makeForm() {
  source_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  cameras_->setVerticalSpacing(2);
  cameras_->setColumnStretch(0, 1);
  makeColumn(cameras_part_, 0, 0)->addLayout(cameras_);
  QBoxLayout* part = makeColumn(target_part_, 0, 6);
  part->addSpacing(8);
  part->addWidget(makeLabel("Target", "heading"));
  part->addWidget(target_);

  auto* form = new QWidget;
  QBoxLayout* column = makeColumn(form, 12, 6);
  QBoxLayout* recording = makeColumn(source_part_, 0, 6);
  recording->addWidget(makeLabel("Recording", "heading"));
  QBoxLayout* source = makeRow(
      {source_, makeButton("calibrate_open", "Open…", [this] { files_->open_log->trigger(); })});
  source->setStretch(0, 1);
  recording->addLayout(source);
  column->addWidget(source_part_);
  column->addWidget(flights_);
  column->addWidget(cameras_part_);
  column->addWidget(target_part_);
  column->addStretch(1);
  return form;
}

QWidget* SetupPanel::makeFoot() {
  for (const LensModel model : kCalibratedModels) model_->addItem(qt(kLensModelNames[model]));
  model_row_->setLayout(makeRow({makeLabel("Lens model", "heading"), model_}));
  imu_intrinsics_->setObjectName("calibrate_imu_intrinsics");
  imu_intrinsics_->setToolTip(plainTip(
      "For an IMU that was not calibrated in the factory. It needs strong tilts to every side."));
  refine_lenses_->setObjectName("calibrate_refine_lenses");
  refine_lenses_->setToolTip(
      plainTip("For lenses that were calibrated long ago or elsewhere. Where this recording has no "
               "corners they stay as they are."));
  other_flights_->setObjectName("calibrate_other_flights");
  other_flights_->setToolTip(
      plainTip("Solves every flight that the Start page lists along with the open one. The rig "
               "must not have changed between them."));
  stage_->setObjectName("calibrate_stage");
  auto* foot = new QWidget;
  QBoxLayout* column = makeColumn(foot, 12, 6);
  for (QWidget* widget : std::array<QWidget*, 7>{stage_, progress_, model_row_, imu_intrinsics_,
                                                 refine_lenses_, other_flights_, start_})
    column->addWidget(widget);
  return foot;
}

void SetupPanel::showStep() {
  source_part_->setVisible(step() != CalibrationStep::kBaro);
  flights_->setVisible(step() == CalibrationStep::kBaro);
  target_part_->setVisible(step() < CalibrationStep::kNoise);
  const bool flight = step() == CalibrationStep::kFlight;
  cameras_part_->setVisible(step() < CalibrationStep::kNoise || flight);
  other_flights_->setVisible(flight);
  model_row_->setVisible(step() == CalibrationStep::kCameras || flight);
  model_->setToolTip(plainTip(
      flight ? "auto keeps the rig's model, and chooses by the field of view where there is none."
             : "auto gives each camera the most widely read model that predicts left-out views as "
               "well as any."));
  imu_intrinsics_->setVisible(step() == CalibrationStep::kImu);
  refine_lenses_->setVisible(step() == CalibrationStep::kImu);
  Q_EMIT changed();
}

void SetupPanel::showLog() {
  const std::shared_ptr<const Log>& log = session_->log();
  const Rig& rig = session_->document().rig();
  const bool same = std::exchange(log_, log) == log;
  std::set<std::size_t> unused;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (same && !rows_[i].used->isChecked()) unused.insert(i);
    // A click on one of them may be what has changed the rig.
    for (QCheckBox* box : {rows_[i].used, rows_[i].thermal}) {
      box->setParent(nullptr);
      box->deleteLater();
    }
  }
  rows_.clear();
  source_->setText(log ? qt(nameOfLocation(session_->source().location)) : "None is open");
  if (!log || log->index().cameras.empty()) return;
  for (const CapturedCamera& one : chooseCameras(*log, {.rig = rig})) {
    const CameraRow& row =
        rows_.emplace_back(one.camera.name, new QCheckBox(qt(one.camera.name).replace("&", "&&")),
                           new QCheckBox("thermal"));
    row.used->setObjectName(QString("calibrate_use_%1").arg(one.stream));
    row.used->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    row.used->setChecked(!unused.contains(one.stream));
    row.thermal->setObjectName(QString("calibrate_thermal_%1").arg(one.stream));
    row.thermal->setChecked(one.camera.modality == Modality::kThermal);
    connect(row.thermal, &QCheckBox::clicked, this, [this, camera = one.camera](bool thermal) {
      session_->document().edit("Modality", [&](Project& project) {
        project.markModality(camera, thermal ? Modality::kThermal : Modality::kVisual);
      });
    });
    row.thermal->setToolTip(plainTip(
        "Marks the camera as thermal or as visual in the rig. The target is found either way."));
    cameras_->addWidget(row.used, static_cast<int>(one.stream), 0);
    cameras_->addWidget(row.thermal, static_cast<int>(one.stream), 1);
    connect(row.used, &QCheckBox::clicked, this, &SetupPanel::changed);
  }
}

void SetupPanel::showProgress(const QString& stage, double share) {
  stage_->setText(stage + "…");
  progress_->setValue(static_cast<int>(100.0 * share));
}

void SetupPanel::showState(bool running, bool ready, const QString& problem) {
  start_->setToolTip(problem.isEmpty() ? "" : plainTip(problem));
  start_->setText(running ? "Cancel" : "Calibrate");
  setRole(start_, running ? "" : "primary");
  start_->setEnabled(running || ready);
  stage_->setVisible(running);
  progress_->setVisible(running);
}

CaptureOptions SetupPanel::choice(const Rig& rig) const {
  CaptureOptions options{.rig = rig, .cache = userCacheFolder()};
  for (const CameraRow& row : rows_) {
    if (row.used->isChecked()) options.cameras.push_back(row.name);
  }
  return options;
}

std::optional<LensModel> SetupPanel::model() const {
  return kLensModelNames.find(model_->currentText().toStdString());
}

bool SetupPanel::withOtherFlights() const { return other_flights_->isChecked(); }

ImuOptions SetupPanel::imuOptions() const {
  return {imu_intrinsics_->isChecked(), refine_lenses_->isChecked()};
}

}  // namespace boresight::ui
