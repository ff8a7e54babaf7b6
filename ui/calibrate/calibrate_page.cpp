#include "ui/calibrate/calibrate_page.h"

#include <QDir>
#include <QScrollArea>

#include "calib/target/detection_cache.h"
#include "core/log/open_log.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

CalibratePage::CalibratePage(Session& session, FileActions& files)
    : session_(&session),
      files_(&files),
      source_(makeLabel("None is open", "muted")),
      cameras_(new QGridLayout),
      target_(new TargetForm(files)),
      model_(makeChoice("calibrate_model", {"auto"})),
      start_(makeButton("calibrate_start", {},
                        [this] { job_.running() ? job_.cancel() : calibrate(); })),
      stage_(makeLabel({}, "muted")),
      progress_(new QProgressBar),
      stack_(new QStackedWidget),
      no_log_(new EmptyState(
          Glyph::kCalibrate, "Open a recording of a target",
          "A folder of images, one folder or video for each camera, or a EuRoC log. Show the "
          "board near and far, tilted, and in every corner of each image. To get a board, "
          "describe it at the left and print it from its File menu.",
          {files.open_log, files.open_calibration_demo})),
      ready_(new EmptyState(
          Glyph::kCalibrate, "Ready to calibrate",
          "Describe the target at the left, or drop its YAML file here, and press Calibrate. "
          "The rig stays as it is until you apply the result.",
          {})),
      search_(new SearchView),
      result_(new ResultView(session.document(), files)) {
  for (QWidget* page : std::array<QWidget*, 4>{no_log_, ready_, search_, result_})
    stack_->addWidget(page);
  setLayout(makeRow({makeSetup(), stack_}, 0));

  connect(session_, &Session::logOpened, this, &CalibratePage::greetLog);
  connect(&session_->document(), &Document::rigChanged, this, &CalibratePage::listCameras);
  connect(target_, &TargetForm::changed, this, &CalibratePage::updateState);
  connect(&job_, &CalibrationJob::runningChanged, this, [this] {
    session_->holdReplay(job_.running());
    updateState();
  });
  connect(&job_, &CalibrationJob::progressed, this, [this](const QString& stage, double share) {
    stage_->setText(stage + "…");
    progress_->setValue(static_cast<int>(100.0 * share));
  });
  connect(&job_, &CalibrationJob::searched, search_, &SearchView::showState);
  connect(&job_, &CalibrationJob::failed, files_, &FileActions::failed);
  connect(&job_, &CalibrationJob::finished, this,
          [this](const std::shared_ptr<const CameraCalibration>& calibration) {
            result_->showCalibration(calibration, previous_);
            has_result_ = true;
          });
  connect(&result_->browser(), &ViewBrowser::solveAsked, this, [this] {
    searching_ = false;
    job_.solve(result_->browser().capture(), model());
  });
  updateState();
}

QWidget* CalibratePage::makeSetup() {
  for (const LensModel model : kCalibratedModels) model_->addItem(qt(kLensModelNames[model]));
  model_->setToolTip(
      plainTip("auto gives each camera the most widely read model that predicts left-out views as "
               "well as any."));
  source_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  stage_->setObjectName("calibrate_stage");
  progress_->setTextVisible(false);
  progress_->setFixedHeight(4);
  cameras_->setVerticalSpacing(2);
  cameras_->setColumnStretch(0, 1);

  auto* form = new QWidget;
  QBoxLayout* column = makeColumn(form, 12, 6);
  column->addWidget(makeLabel("Recording", "heading"));
  QBoxLayout* source = makeRow(
      {source_, makeButton("calibrate_open", "Open…", [this] { files_->open_log->trigger(); })});
  source->setStretch(0, 1);
  column->addLayout(source);
  column->addLayout(cameras_);
  column->addSpacing(8);
  column->addWidget(makeLabel("Target", "heading"));
  column->addWidget(target_);
  column->addStretch(1);
  auto* scroller = new QScrollArea;
  scroller->setWidgetResizable(true);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroller->setWidget(form);

  auto* foot = new QWidget;
  QBoxLayout* controls = makeColumn(foot, 12, 6);
  controls->addWidget(stage_);
  controls->addWidget(progress_);
  controls->addLayout(makeRow({makeLabel("Lens model", "heading"), model_}));
  controls->addWidget(start_);
  auto* setup = new QFrame;
  setup->setObjectName("setup");
  setup->setFixedWidth(290);
  QBoxLayout* both = makeColumn(setup, 0, 0);
  both->addWidget(scroller, 1);
  both->addWidget(foot);
  return setup;
}

void CalibratePage::greetLog() {
  job_.cancel();
  log_ = session_->log();
  has_result_ = false;
  source_->setText(QDir(qt(log_->index().name)).dirName());
  for (const CameraRow& row : rows_) row.used->setChecked(true);
  listCameras();
  try {
    if (const std::optional<Target> target = targetOfLog(log_->index().name)) {
      target_->setTarget(*target);
      if (isVisible()) calibrate();
    }
  } catch (const Error& error) {
    Q_EMIT files_->failed(error.what());
  }
  updateState();
}

void CalibratePage::listCameras() {
  std::set<std::size_t> unused;
  for (const CameraRow& row : std::exchange(rows_, {})) {
    if (!row.used->isChecked()) unused.insert(row.stream);
    delete row.used;
    delete row.thermal;
  }
  if (!log_ || log_->index().cameras.empty()) return;
  for (const CapturedCamera& one : chooseCameras(*log_, {.rig = session_->document().rig()})) {
    const CameraRow& row =
        rows_.emplace_back(one.stream, new QCheckBox(qt(one.camera.name).replace("&", "&&")),
                           new QCheckBox("thermal"));
    row.used->setObjectName(QString("calibrate_use_%1").arg(one.stream));
    row.used->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    row.used->setChecked(!unused.contains(one.stream));
    row.thermal->setChecked(one.camera.modality == Modality::kThermal);
    // The Rig page takes the mark off again.
    row.thermal->setEnabled(!row.thermal->isChecked());
    row.thermal->setToolTip(
        plainTip("Marks the camera as thermal in the rig. The target is found either way."));
    cameras_->addWidget(row.used, static_cast<int>(one.stream), 0);
    cameras_->addWidget(row.thermal, static_cast<int>(one.stream), 1);
    connect(row.used, &QCheckBox::clicked, this, &CalibratePage::updateState);
  }
}

std::optional<LensModel> CalibratePage::model() const {
  return kLensModelNames.find(model_->currentText().toStdString());
}

void CalibratePage::calibrate() {
  if (rows_.empty() || !target_->target()) return;
  previous_ = session_->document().rig();
  CaptureOptions options{.rig = previous_, .cache = userCacheFolder()};
  const std::vector<CapturedCamera> all = chooseCameras(*log_, options);
  for (const CameraRow& row : rows_) {
    if (row.used->isChecked()) options.cameras.push_back(all.at(row.stream).camera.name);
    if (row.thermal->isChecked()) options.thermal.push_back(all.at(row.stream).camera.name);
  }
  search_->setCameras(chooseCameras(*log_, options));
  searching_ = true;
  job_.calibrate(log_, *target_->target(), options, model());
}

void CalibratePage::updateState() {
  const bool running = job_.running();
  start_->setText(running ? "Cancel" : "Calibrate");
  setRole(start_, running ? "" : "primary");
  start_->setEnabled(running ||
                     (target_->target() && std::ranges::any_of(rows_, [](const CameraRow& row) {
                        return row.used->isChecked();
                      })));
  stage_->setVisible(running);
  progress_->setVisible(running);
  result_->setEnabled(!running);
  QWidget* shown = rows_.empty() ? no_log_ : ready_;
  if (has_result_) shown = result_;
  if (running && searching_) shown = search_;
  stack_->setCurrentWidget(shown);
}

}  // namespace boresight::ui
