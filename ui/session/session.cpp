#include "ui/session/session.h"

#include <QThreadPool>

#include "io/log/cached_log.h"
#include "io/log/stream_choice.h"
#include "workbench/batch/batch_reference.h"
#include "workbench/project/outcomes.h"
#include "workbench/replay/flight_run.h"

namespace boresight::ui {
namespace {

constexpr int kBusyPollMs = 8;
constexpr int kIdlePollMs = 40;
/// The images cached per camera, so that the display and the estimator decode each only once.
constexpr std::size_t kImagesAtPlayhead = 12;

Params withPatches(Params params) {
  params.stages.frontend = FrontendKind::kPatches;
  return params;
}

Params withoutFilter(Params params) {
  params.prefilter = Params().prefilter;
  return params;
}

}  // namespace

Session::Session()
    : builder_([this](const QString& message) { Q_EMIT failed(message); }),
      reference_solver_([this](const QString& message) {
        reference_problem_ = message;
        Q_EMIT analysisChanged();
        Q_EMIT warningsChanged();
      }) {
  connect(&document_, &Document::rigChanged, this, &Session::rebuildSoon);
  connect(&document_, &Document::paramsChanged, this, &Session::passParams);
  connect(&document_, &Document::projectChanged, this, [this] {
    if (log() && !log_is_new_ && recording() == nullptr) closeLog();
  });
  rebuild_.setSingleShot(true);
  connect(&rebuild_, &QTimer::timeout, this, &Session::rebuildReplay);
  connect(&poller_, &QTimer::timeout, this, &Session::poll);
  poller_.start(kIdlePollMs);
}

void Session::openLog(OpenLog open) {
  open_ = std::move(open);
  reference_solver_.cancel();
  batch_reference_.reset();
  log_is_new_ = true;
  rebuildSoon();
}

void Session::closeLog() {
  rebuild_.stop();
  builder_.cancel();
  reference_solver_.cancel();
  batch_reference_.reset();
  log_is_new_ = false;
  if (!std::exchange(open_, {{}, {}, {}, {.selection = {}, .threads = open_.options.threads}, {}})
           .log)
    return;
  adoptReplay({});
  Q_EMIT logClosed();
}

void Session::chooseStream(const std::string& name) {
  open_.log = chooseStreams(open_.log, {&name, 1});
  std::erase(open_.source.streams, name);
  open_.source.streams.push_back(name);
  document_.record([this](Project& project) {
    if (Recording* known = project.findRecording(open_.recording)) known->source = open_.source;
  });
  // Store the choice of IMU in the rig, so that it is saved and exported.
  const Stream* imu = log()->index().find(StreamKind::kImu);
  if (Rig rig = document_.rig(); rig.imu && imu != nullptr && imu->name == name) {
    rig.imu->topic = name;
    document_.setRig(rig, "Choose the IMU");
  }
  rebuildSoon();
}

void Session::setNotices(Findings notices) {
  notices_ = std::move(notices);
  Q_EMIT warningsChanged();
}

void Session::setExamination(std::shared_ptr<const Examination> examination) {
  examination_ = std::move(examination);
  Q_EMIT examinationChanged();
}

ReferenceKind Session::reference() const {
  return recording() != nullptr ? recording()->reference : ReferenceKind::kAuto;
}

void Session::setReference(ReferenceKind kind) {
  document_.record([&](Project& project) {
    if (Recording* known = project.findRecording(open_.recording)) known->reference = kind;
  });
  passReference();
}

void Session::passReference() {
  const bool flies = replay_ && problem_.isEmpty() && options().mode == EstimatorMode::kOdometry;
  const bool batch =
      flies && (reference() == ReferenceKind::kBatch ||
                (reference() == ReferenceKind::kAuto && needsBatchReference(log()->index())));
  reference_problem_.clear();
  if (!batch) reference_solver_.cancel();
  if (!replay_) return;
  if (batch && batch_reference_) {
    replay_->setReference(batch_reference_);
    return;
  }
  replay_->setReference(reference() == ReferenceKind::kBatch ? ReferenceKind::kNone : reference());
  if (!batch || reference_solver_.busy()) return;
  reference_solver_.runLong(
      [this, log = log(), rig = document_.rig()](const Progress& progress) -> Background::Finish {
        return [this, solved = std::make_shared<const Reference>(
                          solveReference(log, rig, Executor(1), progress))] {
          batch_reference_ = solved;
          passReference();
        };
      });
}

// A refused IMU filter is only a warning, and the replay runs without it, since a slider may pass
// through invalid values on its way to a valid one.
void Session::passParams() {
  if (poller_.interval() != kBusyPollMs) poller_.setInterval(kBusyPollMs);
  // Other stages may not suit the log, and a network takes a while to read.
  if (!sameStages(replay_params_, document_.params())) rebuildSoon();
  if (rebuilding()) return;
  const Params params = patches_only_ ? withPatches(document_.params()) : document_.params();
  QString refusal;
  try {
    if (replay_) replay_->setParams(params);
  } catch (const Error& error) {
    refusal = error.what();
    replay_->setParams(withoutFilter(params));
  }
  // An edit starts a failed replay again, so the failure's message goes.
  const bool retried = !std::exchange(replay_failure_, {}).empty();
  if (std::exchange(filter_refusal_, refusal) != refusal || retried) Q_EMIT warningsChanged();
}

void Session::setCalibrating(bool calibrating) {
  if (std::exchange(calibrating_, calibrating) != calibrating) rebuildSoon();
}

// Falls back to tracking only if the rig cannot be flown, and then to the patch tracker if the
// network is refused, so that features can still be shown.
Session::BuiltReplay Session::buildReplay(const OpenLog& open, const Rig& rig,
                                          const Params& params) {
  BuiltReplay built;
  for (const auto& [mode, patches_only] : {std::pair(open.options.mode, false),
                                           {EstimatorMode::kTrackOnly, false},
                                           {EstimatorMode::kTrackOnly, true}}) {
    try {
      if (rig.cameras.empty()) throw Error({}, "the rig has no camera", "Add one on the Rig page");
      built.playback =
          playbackAsExported(cacheImages(open.log, kImagesAtPlayhead), rig, open.options.selection);
      built.replay = std::make_shared<LiveReplay>(
          built.playback, withoutFilter(patches_only ? withPatches(params) : params), mode,
          open.options.threads);
      built.patches_only = patches_only;
      break;
    } catch (const Error& error) {
      built = {{}, {}, error.what()};
    }
  }
  return built;
}

void Session::rebuildSoon() {
  if (!log()) return;
  builder_.cancel();
  rebuild_.start(0);
}

void Session::rebuildReplay() {
  replay_params_ = document_.params();
  builder_.run([this, open = open_, rig = document_.rig(), params = document_.params(),
                held = calibrating_]() -> Background::Finish {
    return
        [this, built = held ? BuiltReplay{{}, {}, "the replay waits until the calibration is done."}
                            : buildReplay(open, rig, params)] { adoptReplay(built); };
  });
}

void Session::adoptReplay(const BuiltReplay& built) {
  // Destroying a replay waits for its current frame, so it is done off the interface thread.
  QThreadPool::globalInstance()->start(
      [old = std::exchange(replay_, built.replay)]() mutable { old.reset(); });
  playback_ = built.playback;
  problem_ = built.problem;
  patches_only_ = built.patches_only;
  passReference();
  analysis_ = replay_ ? replay_->analysis() : nullptr;
  passParams();
  Q_EMIT replayChanged();
  Q_EMIT analysisChanged();
  Q_EMIT warningsChanged();
  if (std::exchange(log_is_new_, false)) Q_EMIT logOpened();
}

void Session::poll() {
  if (!replay_) return;
  if (const std::string failure = replay_->failure();
      std::exchange(replay_failure_, failure) != failure && !failure.empty())
    Q_EMIT failed(QString::fromStdString(failure) + " The replay starts again at the next edit.");
  if (replay_->finished() && poller_.interval() != kIdlePollMs) poller_.setInterval(kIdlePollMs);
  Q_EMIT replayProgressed();
  const std::shared_ptr<const Analysis> before = std::exchange(analysis_, replay_->analysis());
  if (analysisIsFinal() && std::exchange(recorded_, analysis_) != analysis_) recordOutcome();
  if (before == analysis_) return;
  Q_EMIT analysisChanged();
  if (!std::ranges::equal(analysis_->notices, before->notices, {}, &Finding::text, &Finding::text))
    Q_EMIT warningsChanged();
}

void Session::recordOutcome() {
  // These replays are not of the project's settings.
  if (options().mode != EstimatorMode::kOdometry || !problem_.isEmpty() ||
      !filter_refusal_.isEmpty())
    return;
  const FlightOutcome outcome =
      outcomeOf(project(), *analysis_, log()->index(), options().selection);
  document_.record([&](Project& project) {
    if (Recording* known = project.findRecording(open_.recording)) known->outcome = outcome;
  });
}

QStringList Session::warnings(bool for_replay) const {
  QStringList lines;
  const Findings own = log() ? log()->index().notices : Findings{};
  const bool flight = recording() == nullptr || recording()->roles.contains(RecordingRole::kFlight);
  if (replay_ && !problem_.isEmpty() && (flight || for_replay))
    lines << "Only features are tracked: " +
                 QString(problem_).remove(QString::fromStdString(log()->index().name + ": "));
  if (reference() == ReferenceKind::kBatch && !reference_problem_.isEmpty())
    lines << reference_problem_;
  if (!filter_refusal_.isEmpty())
    lines << "The replay runs without the IMU filter. " + filter_refusal_;
  Findings of_log = playback_ ? playback_->notices() : own;
  // The status bar has the log's notes.
  std::erase_if(of_log, [](const Finding& notice) { return notice.severity == Severity::kNote; });
  for (const Findings& notices : {notices_, of_log, analysis_ ? analysis_->notices : Findings{}}) {
    for (const Finding& notice : notices) lines << QString::fromStdString(notice.text());
  }
  return lines;
}

bool Session::analysisIsFinal() const {
  return replay_ && !rebuilding() && replay_->finished() && analysis_ == replay_->analysis();
}

bool Session::settled() const {
  return !rebuilding() && !solvingReference() &&
         (!replay_ || !replay_failure_.empty() || analysisIsFinal());
}

}  // namespace boresight::ui
