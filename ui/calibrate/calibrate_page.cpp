#include "ui/calibrate/calibrate_page.h"

#include <QAction>
#include <QBoxLayout>

#include "calib/inertial/imu_calibration.h"
#include "io/open/open_log.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

CalibratePage::CalibratePage(Session& session, FileActions& files)
    : session_(&session),
      files_(&files),
      setup_(new SetupPanel(files)),
      stack_(new QStackedWidget),
      waiting_(new EmptyState(Glyph::kCalibrate, {}, {}, {})),
      search_(new SearchView),
      cameras_(new CameraResultView(session.document(), files)),
      imu_(new SectionResultView(session.document(), files)),
      noise_(new SectionResultView(session.document(), files)),
      baro_(new SectionResultView(session.document(), files)) {
  makeSteps();
  setLayout(makeRow({setup_, stack_}, 0));

  connect(session_, &Session::logOpened, this, &CalibratePage::greetLog);
  connect(&session_->document(), &Document::rigChanged, this, [this] {
    if (log_) setup_->showLog(log_, session_->document().rig());
    updateState();
  });
  connect(setup_, &SetupPanel::changed, this, &CalibratePage::updateState);
  connect(setup_, &SetupPanel::pressed, this,
          [this] { job_.running() ? job_.cancel() : calibrate(); });
  connect(&job_, &CalibrationJob::runningChanged, this, [this] {
    session_->holdReplay(job_.running());
    updateState();
  });
  connect(&job_, &CalibrationJob::progressed, setup_, &SetupPanel::showProgress);
  connect(&job_, &CalibrationJob::searched, search_, &SearchView::showState);
  connect(&job_, &CalibrationJob::failed, files_, &FileActions::failed);
  connect(&job_, &CalibrationJob::finished, this,
          [this](const std::shared_ptr<const Presentation>& result) {
            viewsOf(job_step_).result->showResult(result);
            viewsOf(job_step_).has_result = true;
          });
  files.take_logs = [this](const QStringList& logs) {
    const bool wanted = isVisible() && setup_->step() == CalibrationStep::kBaro;
    if (wanted) setup_->flights().add(logs);
    return wanted;
  };
  connect(&cameras_->browser(), &ViewBrowser::solveAsked, this, [this] {
    searching_ = false;
    job_step_ = CalibrationStep::kCameras;
    job_.solve(cameras_->browser().capture(), setup_->model(), previous_);
  });
  updateState();
}

void CalibratePage::makeSteps() {
  const auto demo = [this](const QString& location) {
    auto* action = new QAction("Try a simulated recording", this);
    action->setObjectName("open_" + location);
    connect(action, &QAction::triggered, this, [this, location] { session_->openLog(location); });
    return action;
  };
  auto* sweeps = new QAction("Try simulated flights", this);
  sweeps->setObjectName("open_sim:baro-sweeps");
  connect(sweeps, &QAction::triggered, this, [this] {
    for (int seed = 1; seed <= 8; ++seed)
      setup_->flights().add({QString("sim:baro-sweeps:%1").arg(seed)});
    calibrate();
  });
  steps_ = {
      {{new EmptyState(
            Glyph::kCalibrate, "Open a recording of a target",
            "A bag, a folder of images, or one folder or video for each camera. Show the "
            "board slowly near and far, tilted, and in every corner of each image. To get a board, "
            "describe it at the left and print it from its File menu.",
            {files_->open_log, demo("sim:charuco")}),
        cameras_},
       {new EmptyState(Glyph::kCalibrate, "Open a recording of a target with the IMU",
                       "Fix the board, and wave the rig before it for a minute: turn it briskly "
                       "about all three "
                       "axes and move it along them. Cameras that face other ways take turns. The "
                       "lenses must be "
                       "calibrated first.",
                       {files_->open_log, demo("sim:imu-thermal")}),
        imu_},
       {new EmptyState(
            Glyph::kCalibrate, "Open a recording of the IMU at rest",
            "An hour or more on something solid, at a steady temperature. A log will do, or a CSV "
            "file, gzipped or not, with the time, three rates and three accelerations.",
            {files_->open_log, demo("sim:imu-rest")}),
        noise_},
       {new EmptyState(Glyph::kCalibrate, "Add flights with GPS",
                       "A barometer reads too high in fast flight. To learn by how much, add or "
                       "drop three or more of the autopilot's "
                       "logs. Start each on the ground, and fly out and back at several speeds, "
                       "facing several ways.",
                       {sweeps}),
        baro_}}};
  stack_->addWidget(waiting_);
  stack_->addWidget(search_);
  for (const StepViews& step : steps_) {
    stack_->addWidget(step.empty);
    stack_->addWidget(step.result);
  }
}

// Calibration starts at once if the log needs no further input, provided that this page is visible
// or the log is of use only for calibration.
void CalibratePage::greetLog() {
  if (job_step_ != CalibrationStep::kBaro) job_.cancel();
  log_ = session_->log();
  const LogIndex& index = log_->index();
  for (StepViews& step : steps_) step.has_result = step.has_result && step.result == baro_;
  setup_->showLog(log_, session_->document().rig());
  const bool with_gps =
      index.find(StreamKind::kBarometer) != nullptr && index.find(StreamKind::kGnss) != nullptr;
  if (with_gps && index.cameras.empty() && index.joined.empty()) {
    setup_->flights().add({qt(index.name)});
    setup_->setStep(CalibrationStep::kBaro);
  } else if (!index.hasImages() && index.find(StreamKind::kImu) != nullptr) {
    setup_->setStep(index.cameras.empty() ? CalibrationStep::kNoise : CalibrationStep::kImu);
  }
  try {
    const std::optional<Target> target = targetOfLog(index.name);
    if (target) setup_->targetForm().setTarget(*target);
    if ((isVisible() || session_->logIsForCalibration()) &&
        setup_->step() != CalibrationStep::kBaro &&
        (setup_->step() == CalibrationStep::kNoise ? !target : target.has_value()))
      calibrate();
  } catch (const Error& error) {
    Q_EMIT files_->failed(error.what());
  }
  updateState();
}

bool CalibratePage::hasRecording() const {
  if (setup_->step() == CalibrationStep::kBaro) return !setup_->flights().locations().empty();
  if (!log_) return false;
  const bool has_imu = log_->index().find(StreamKind::kImu) != nullptr;
  if (setup_->step() == CalibrationStep::kNoise) return has_imu;
  return !log_->index().cameras.empty() && (has_imu || setup_->step() == CalibrationStep::kCameras);
}

QString CalibratePage::obstacle() const {
  if (setup_->step() >= CalibrationStep::kNoise) return {};
  const CaptureOptions choice = setup_->choice(session_->document().rig());
  if (choice.cameras.empty()) return "Tick at least one camera.";
  if (!setup_->targetForm().target()) return "Correct the target at the left.";
  try {
    if (setup_->step() == CalibrationStep::kImu) checkLenses(*log_, choice);
  } catch (const Error& error) {
    return sentence(error.what());
  }
  return {};
}

void CalibratePage::calibrate() {
  if (!hasRecording() || !obstacle().isEmpty()) return;
  const Document& document = session_->document();
  job_step_ = setup_->step();
  searching_ = job_step_ < CalibrationStep::kNoise && log_->index().hasImages();
  if (job_step_ == CalibrationStep::kBaro) {
    job_.calibrateBaro(setup_->flights().locations(), document.rig());
    return;
  }
  if (job_step_ == CalibrationStep::kNoise) {
    job_.calibrateNoise(log_, document.rig(), document.params());
    return;
  }
  const CaptureOptions choice = setup_->choice(document.rig());
  const Target target = setup_->targetForm().target().value();
  search_->setCameras(chooseCameras(*log_, choice));
  if (job_step_ == CalibrationStep::kImu) {
    job_.calibrateImu(log_, target, choice, setup_->imuOptions());
  } else {
    previous_ = document.rig();
    job_.calibrate(log_, target, choice, setup_->model(), previous_);
  }
}

void CalibratePage::updateState() {
  const StepViews& views = viewsOf(setup_->step());
  const bool working = job_.running() && job_step_ == setup_->step();
  const QString problem = hasRecording() ? obstacle() : QString();
  setup_->showState(job_.running(), hasRecording() && problem.isEmpty());
  views.result->setEnabled(!working);
  if (setup_->step() == CalibrationStep::kBaro) {
    waiting_->setText(working ? "Training" : "Ready to train",
                      "A polynomial, an MLP and a GRU learn from the flights at the left, and are "
                      "compared on those held out. "
                      "It takes under a minute for each hour flown.");
  } else if (working) {
    waiting_->setText("Calibrating", "The rig stays as it is until you apply the result.");
  } else if (!problem.isEmpty()) {
    waiting_->setText("Not ready yet", problem);
  } else {
    constexpr std::array kNeeds{
        "If this log shows the board slowly to each camera, describe the target at the left, or "
        "drop its YAML file here, and press Calibrate.",
        "This step needs a recording of its own, in which the rig is turned and moved briskly "
        "before a fixed board. If this log is one, press Calibrate.",
        "If the rig is at rest in this log, press Calibrate."};
    waiting_->setText("Ready to calibrate",
                      QString(kNeeds.at(static_cast<std::size_t>(setup_->step()))) +
                          " The rig stays as it is until you apply the result.");
  }
  QWidget* shown = hasRecording() ? waiting_ : views.empty;
  if (views.has_result) shown = views.result;
  if (working && searching_) shown = search_;
  stack_->setCurrentWidget(shown);
}

}  // namespace boresight::ui
