#include "ui/calibrate/calibrate_page.h"

#include <QAction>
#include <QBoxLayout>

#include "calib/inertial/imu_calibration.h"
#include "calib/result/sections_file.h"
#include "ui/widgets/controls.h"
#include "workbench/project/results.h"

namespace boresight::ui {

CalibratePage::CalibratePage(Session& session, FileActions& files)
    : session_(&session),
      files_(&files),
      setup_(new SetupPanel(session, files)),
      verdict_(new VerdictBar(session, files)),
      stack_(new QStackedWidget),
      waiting_(new EmptyState(Glyph::kCalibrate, {}, {}, {})),
      search_(new SearchView),
      cameras_(new CameraResultView) {
  makeSteps();
  auto* right = new QWidget;
  QBoxLayout* column = makeColumn(right, 0, 0);
  column->addWidget(verdict_);
  column->addWidget(stack_, 1);
  setLayout(makeRow({setup_, right}, 0));

  connect(session_, &Session::logOpened, this, &CalibratePage::greetLog);
  connect(&files.opener(), &Opener::projectOpened, this, &CalibratePage::leaveProject);
  connect(&session_->document(), &Document::projectChanged, this, &CalibratePage::updateState);
  connect(verdict_, &VerdictBar::resultChosen, this, [this](const std::string& id) {
    viewsOf(setup_->step()).chosen = id;
    updateState();
  });
  connect(setup_, &SetupPanel::changed, this, &CalibratePage::updateState);
  connect(setup_, &SetupPanel::pressed, this, [this] {
    if (job_.running()) Q_EMIT files_->noted("The calibration was cancelled.");
    job_.running() ? job_.cancel() : calibrate();
  });
  connect(&job_, &CalibrationJob::runningChanged, this, [this] {
    session_->setCalibrating(job_.running());
    updateState();
  });
  connect(&job_, &CalibrationJob::progressed, setup_, &SetupPanel::showProgress);
  connect(&job_, &CalibrationJob::searched, search_, &SearchView::showState);
  connect(&job_, &CalibrationJob::failed, files_, &FileActions::failed);
  connect(&job_, &CalibrationJob::finished, this, &CalibratePage::takeResult);
  files.take_logs = [this](const QStringList& logs) {
    const bool wanted = isVisible() && setup_->step() == CalibrationStep::kBaro;
    if (wanted) setup_->flights().add(logs);
    return wanted;
  };
  connect(&cameras_->browser(), &ViewBrowser::solveAsked, this, &CalibratePage::solveAgain);
  updateState();
}

void CalibratePage::makeSteps() {
  const auto demo = [this](const QString& location) {
    auto* action = new QAction("Try a simulated recording", this);
    action->setObjectName("open_" + location);
    connect(action, &QAction::triggered, this, [this, location] {
      if (makeRoomForSimulation()) files_->opener().openLog({location.toStdString()});
    });
    return action;
  };
  auto* sweeps = new QAction("Try simulated flights", this);
  sweeps->setObjectName("open_sim:baro-sweeps");
  connect(sweeps, &QAction::triggered, this, [this] {
    if (!makeRoomForSimulation()) return;
    QStringList flights;
    for (int seed = 1; seed <= 8; ++seed) flights << QString("sim:baro-sweeps:%1").arg(seed);
    setup_->flights().add(flights);
    calibrate();
  });
  steps_ = {
      {{new EmptyState(
            Glyph::kCalibrate, "Open a recording of a target",
            "A bag, a folder of images, or one folder or video for each camera. Show the "
            "board slowly near and far, tilted, and in every corner of each image. To get a board, "
            "describe it at the left and print it from its File menu.",
            {files_->open_log, demo("sim:charuco")}),
        new SectionResultView},
       {new EmptyState(Glyph::kCalibrate, "Open a recording of a target with the IMU",
                       "Fix the board, and wave the rig before it for a minute: turn it briskly "
                       "about all three "
                       "axes and move it along them. Cameras that face other ways take turns. The "
                       "lenses must be "
                       "calibrated first.",
                       {files_->open_log, demo("sim:imu-thermal")}),
        new SectionResultView},
       {new EmptyState(
            Glyph::kCalibrate, "Open a recording of the IMU at rest",
            "An hour or more on something solid, at a steady temperature. A log will do, or a CSV "
            "file, gzipped or not, with the time, three rates and three accelerations.",
            {files_->open_log, demo("sim:imu-rest")}),
        new SectionResultView},
       {new EmptyState(Glyph::kCalibrate, "Add flights with GPS",
                       "A barometer reads too high in fast flight. To learn by how much, add or "
                       "drop three or more of the autopilot's "
                       "logs. Start each on the ground, and fly out and back at several speeds, "
                       "facing several ways.",
                       {sweeps}),
        new SectionResultView},
       {new EmptyState(
            Glyph::kCalibrate, "Open an ordinary flight",
            "Half a minute of images and an IMU, with no board. Turn the rig about all three "
            "axes while it moves past things with texture. It needs no calibration to start from.",
            {files_->open_log, demo("sim:stereo-rough")}),
        new SectionResultView}}};
  stack_->addWidget(waiting_);
  stack_->addWidget(search_);
  stack_->addWidget(cameras_);
  for (const StepViews& step : steps_) {
    stack_->addWidget(step.empty);
    stack_->addWidget(step.sections);
  }
}

bool CalibratePage::makeRoomForSimulation() {
  return !session_->project().holdsWork() || files_->opener().startProject();
}

void CalibratePage::leaveProject() {
  job_.cancel();
  browsable_ = {};
  for (StepViews& views : steps_) views.chosen.clear();
  updateState();
}

// Calibration starts at once if the log needs no further input, provided that this page is visible
// or the log is of use only for calibration. It never takes a result off the screen unasked.
void CalibratePage::greetLog() {
  const Recording* recording = session_->recording();
  if (recording == nullptr) return;
  const LogIndex& index = session_->log()->index();
  const RecordingRole role =
      recording->roles.empty() ? RecordingRole::kFlight : *recording->roles.begin();
  const bool calibrated = std::ranges::any_of(session_->project().results, [&](const auto& result) {
    return std::ranges::count(result->recordings, recording->id) > 0;
  });
  // Images of a board with an IMU suit both steps, so they go to the one that is chosen or is next.
  const Project& project = session_->project();
  const bool imu_is_next = setup_->step() == CalibrationStep::kImu ||
                           (appliedResult(project, CalibrationStep::kCameras) != nullptr &&
                            appliedResult(project, CalibrationStep::kImu) == nullptr);
  if (role == RecordingRole::kCameras && !calibrated && imu_is_next &&
      index.find(StreamKind::kImu) != nullptr) {
    setup_->setStep(CalibrationStep::kImu);
  } else if (role != RecordingRole::kFlight) {
    setup_->setStep(static_cast<CalibrationStep>(role));
  }
  const CalibrationStep step = setup_->step();
  if ((isVisible() || isForCalibrationOnly(index)) && !job_.running() && !session_->resumeAt() &&
      !calibrated && step < CalibrationStep::kBaro &&
      (step == CalibrationStep::kNoise) != recording->board.has_value() &&
      std::ranges::none_of(resultsOf(session_->project(), step), &CalibrationRecord::usable))
    calibrate();
  updateState();
}

bool CalibratePage::hasRecording() const {
  if (setup_->step() == CalibrationStep::kBaro) return !session_->project().baroFlights().empty();
  if (session_->recording() == nullptr) return false;
  const LogIndex& index = session_->log()->index();
  const bool has_imu = index.find(StreamKind::kImu) != nullptr;
  if (setup_->step() == CalibrationStep::kNoise) return has_imu;
  return !index.cameras.empty() && (has_imu || setup_->step() == CalibrationStep::kCameras);
}

QString CalibratePage::obstacle() const {
  if (setup_->step() == CalibrationStep::kNoise || setup_->step() == CalibrationStep::kBaro)
    return {};
  const CaptureOptions choice = setup_->choice(session_->document().rig());
  if (choice.cameras.empty()) return "Tick at least one camera.";
  if (setup_->step() == CalibrationStep::kFlight)
    return session_->log()->index().hasImages() ? ""
                                                : "This log has a target's corners, but no images.";
  if (!setup_->targetForm().target()) return "Correct the target at the left.";
  try {
    if (setup_->step() == CalibrationStep::kImu) checkLenses(*session_->log(), choice);
  } catch (const Error& error) {
    return sentence(error.what());
  }
  return {};
}

void CalibratePage::calibrate() {
  commitTyping();
  if (!hasRecording() || !obstacle().isEmpty()) return;
  const Project& project = session_->project();
  const std::shared_ptr<const Log>& log = session_->log();
  job_step_ = setup_->step();
  searching_ = job_step_ < CalibrationStep::kNoise && log->index().hasImages();
  if (job_step_ == CalibrationStep::kBaro) {
    job_.calibrateBaro({job_step_, project.rig.rig, project.baroFlights()},
                       files_->opener().likelyFolders());
    return;
  }
  CalibrationInputs inputs{job_step_, project.rig.rig, {*session_->recording()}};
  if (job_step_ == CalibrationStep::kNoise) {
    job_.calibrateNoise(inputs, log, project.params);
    return;
  }
  const CaptureOptions choice = setup_->choice(inputs.rig);
  if (job_step_ == CalibrationStep::kFlight) {
    std::ranges::copy_if(
        project.recordings, std::back_inserter(inputs.recordings), [&](const Recording& other) {
          return setup_->withOtherFlights() && other.roles.contains(RecordingRole::kFlight) &&
                 other.id != session_->recordingId() && !other.missing();
        });
    Selection selection = session_->options().selection;
    if (choice.cameras.size() < log->index().cameras.size()) selection.cameras = choice.cameras;
    job_.calibrateFlight(inputs, {{log}, inputs.rig, selection, setup_->model()});
    return;
  }
  inputs.board = setup_->targetForm().target();
  search_->setCameras(chooseCameras(*log, choice));
  if (job_step_ == CalibrationStep::kImu) {
    job_.calibrateImu(inputs, log, choice, setup_->imuOptions());
  } else {
    job_.calibrate(inputs, log, choice, setup_->model());
  }
}

// The corners were found with the board and the rig of that time. If the rig has only taken the
// result since, the new one starts from the rig as it is, so that it can take the other's place.
void CalibratePage::solveAgain() {
  if (job_.running()) return;
  CalibrationInputs inputs = browsable_.inputs;
  const Project& project = session_->project();
  if (statusOf(project, *browsable_.record).state == ResultState::kApplied &&
      digestOfStep(CalibrationStep::kImu, browsable_.record->after.value()) ==
          digestOfStep(CalibrationStep::kImu, project.rig.rig))
    inputs.rig = project.rig.rig;
  searching_ = false;
  job_step_ = CalibrationStep::kCameras;
  job_.solve(inputs, cameras_->browser().capture(), setup_->model());
}

void CalibratePage::takeResult(const FinishedCalibration& finished) {
  viewsOf(finished.record->step).chosen = finished.record->id;
  if (finished.record->step == CalibrationStep::kCameras) {
    browsable_ = finished;
    cameras_->showResult(finished.presentation);
  }
  session_->document().record([&](Project& project) {
    for (const Recording& found : finished.inputs.recordings) {
      Recording* flight = project.findRecording(found.id);
      if (flight == nullptr || finished.record->step != CalibrationStep::kBaro) continue;
      flight->source = found.source;
      flight->signature = found.signature;
    }
    addResult(project, finished.record);
  });
}

std::shared_ptr<const CalibrationRecord> CalibratePage::shownResult() {
  const std::vector<std::shared_ptr<const CalibrationRecord>> results =
      resultsOf(session_->project(), setup_->step());
  const auto chosen =
      std::ranges::find(results, viewsOf(setup_->step()).chosen, &CalibrationRecord::id);
  if (chosen != results.end()) return *chosen;
  const auto usable = std::ranges::find_if(results, &CalibrationRecord::usable);
  if (usable != results.end()) return *usable;
  return results.empty() ? nullptr : results.front();
}

QWidget* CalibratePage::viewOf(const CalibrationRecord& result) {
  if (browsable_.record && browsable_.record->id == result.id) return cameras_;
  StepViews& views = viewsOf(result.step);
  if (views.filled == result.id) return views.sections;
  try {
    Presentation stored = readSections(result.sections, {result.id});
    if (result.step == CalibrationStep::kCameras && !stored.sections.empty())
      stored.sections.front().notes.emplace_back(
          "The maps are in the report. To browse the views, open the recording and calibrate "
          "again.");
    views.sections->showResult(std::make_shared<const Presentation>(std::move(stored)));
  } catch (const Error& error) {
    waiting_->setText("This result cannot be shown", sentence(error.what()));
    return waiting_;
  }
  views.filled = result.id;
  return views.sections;
}

void CalibratePage::updateState() {
  if (!isVisible()) return;
  const bool working = job_.running() && job_step_ == setup_->step();
  const QString problem = hasRecording() ? obstacle() : QString();
  setup_->showState(job_.running(), hasRecording() && problem.isEmpty(), problem);
  explainWaiting(working, problem);
  const std::shared_ptr<const CalibrationRecord> result =
      working && searching_ ? nullptr : shownResult();
  QWidget* shown = hasRecording() || working ? waiting_ : viewsOf(setup_->step()).empty;
  if (working && searching_) shown = search_;
  if (result) {
    verdict_->showResult(result);
    shown = viewOf(*result);
  }
  verdict_->setVisible(result != nullptr);
  verdict_->setEnabled(!working);
  shown->setEnabled(!working || !result);
  stack_->setCurrentWidget(shown);
}

void CalibratePage::explainWaiting(bool working, const QString& problem) {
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
        "If the rig is at rest in this log, press Calibrate.", "",
        "If the rig moves and turns in this log, press Calibrate. It takes about as long as the "
        "flight."};
    waiting_->setText("Ready to calibrate",
                      QString(kNeeds.at(static_cast<std::size_t>(setup_->step()))) +
                          " The rig stays as it is until you apply the result.");
  }
}

}  // namespace boresight::ui
