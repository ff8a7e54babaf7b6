#include "ui/session/opener.h"

#include "core/baro/model_file.h"
#include "io/open/import_rig.h"
#include "io/open/nearby_calibration.h"
#include "ui/session/questions.h"
#include "ui/widgets/controls.h"
#include "workbench/project/moved_logs.h"
#include "workbench/project/results.h"

namespace boresight::ui {

struct Opener::Opened {
  std::shared_ptr<const Log> log;
  std::optional<Rig> imported;
  Findings notices;  ///< Of the calibration files.
  std::vector<std::filesystem::path> nearby;
};

Opener::Opener(Session& session)
    : session_(&session),
      opener_([this](const QString& message) {
        Q_EMIT openingChanged();
        Q_EMIT session_->failed(message);
      }),
      importer_([this](const QString& message) { Q_EMIT session_->failed(message); }),
      model_importer_([this](const QString& message) { Q_EMIT session_->failed(message); }) {
  poller_.setInterval(40);
  connect(&poller_, &QTimer::timeout, this, [this] {
    if (!opening()) poller_.stop();
    Q_EMIT openingChanged();
  });
}

void Opener::runUnattended() {
  attended_ = false;
  session_->autosave().switchOff();
}

void Opener::start(Background::LongJob job) {
  opener_.runLong([this, job = std::move(job)](const Progress& progress) -> Background::Finish {
    return [this, finish = job(progress)] {
      // A question may keep `finish` waiting, and nothing else is to come up meanwhile.
      poller_.stop();
      try {
        finish();
      } catch (const std::exception& error) {
        Q_EMIT session_->failed(error.what());
      }
      Q_EMIT openingChanged();
    };
  });
  poller_.start();
  Q_EMIT openingChanged();
}

void Opener::cancel() {
  opener_.cancel();
  Q_EMIT openingChanged();
}

bool Opener::confirmLeaving() {
  if (session_->calibrating() &&
      askQuestion("A calibration is running", "A calibration was running when you asked to leave.",
                  {},
                  {{QMessageBox::Cancel, "Wait for it"}, {QMessageBox::Discard, "Give it up"}}) !=
          QMessageBox::Discard)
    return false;
  return session_->autosave().flush() ||
         askQuestion(
             "The project is not saved", "The project's last changes could not be saved.",
             session_->autosave().problem() + " File > Save the project as… saves it elsewhere.",
             {{QMessageBox::Cancel, "Stay"}, {QMessageBox::Discard, "Lose them"}}) ==
             QMessageBox::Discard;
}

void Opener::switchProject(Project project, std::shared_ptr<ProjectStore> store,
                           const Findings& notices) {
  importer_.cancel();
  model_importer_.cancel();
  session_->closeLog();
  session_->autosave().switchTo(std::move(project), std::move(store));
  session_->setNotices(notices);
  Q_EMIT calibrationFound({});
  Q_EMIT projectOpened();
}

bool Opener::startProject() {
  if (!confirmLeaving()) return false;
  opener_.cancel();
  Project fresh;
  fresh.boards = session_->project().boards;
  switchProject(std::move(fresh), nullptr, {});
  return true;
}

void Opener::moveToOwnProject(const CalibrationRecord& result) {
  const Recording* known = session_->project().findRecording(result.recordings.front());
  if (known == nullptr)
    throw Error({result.from}, "this recording is no longer in the project",
                "Open it in a new one");
  const Recording recording = *known;
  const std::optional<Target> board = result.board;
  session_->document().edit("Move a recording out", [&, id = result.id](Project& project) {
    forgetResult(project, id);
    project.forgetRecording(recording.id);
  });
  if (!startProject()) return;
  session_->document().record([&](Project& project) {
    project.recordings.push_back({recording.id, recording.source, {RecordingRole::kCameras}});
    project.setBoard(board.value(), recording.id);
  });
  openLog(recording.source);
}

void Opener::openProject(const std::filesystem::path& file) {
  if (session_->autosave().isAt(file) || !confirmLeaving()) return;
  FlightOptions options;
  options.project = file;
  open(options);
}

void Opener::open(const FlightOptions& options) {
  start([this, options, attended = attended_](const Progress& /*progress*/) -> Background::Finish {
    Findings notices;
    std::shared_ptr<ProjectStore> store;
    Project stored;
    if (!options.project.empty()) {
      store = std::make_shared<ProjectStore>(options.project);
      stored = attended ? store->load(notices) : readProject(options.project, notices);
    }
    Project laid = stored;
    options.layOver(laid, notices);
    return [=, this] {
      switchProject(store ? stored : laid, store, notices);
      session_->document().edit("Take the command's options", [&](Project& project) {
        const ProjectView view = project.view;
        project = laid;
        project.view = view;
      });
      Request request{.source = options.source, .flags = options};
      if (!options.rigs.empty()) request.choice = RigChoice::kKeep;
      if (!options.source.location.empty()) {
        load(request);
      } else if (const Recording* last = stored.findRecording(stored.view.recording)) {
        request.choice = RigChoice::kKeep;
        request.resume_at_s = stored.view.playhead_s;
        find(*last, request);
      }
    };
  });
}

void Opener::openLog(const LogSource& source, const std::vector<std::filesystem::path>& rigs,
                     std::optional<RigChoice> choice) {
  load({source, rigs, choice});
}

void Opener::openRecording(const std::string& id) {
  if (const Recording* recording = session_->project().findRecording(id)) find(*recording, {});
}

void Opener::addLog(const QString& location) {
  LogSource source = session_->source();
  source.with.push_back(location.toStdString());
  openLog(source, {}, session_->project().rig.empty() ? RigChoice::kTakeOwn : RigChoice::kKeep);
}

std::vector<std::filesystem::path> Opener::likelyFolders() const {
  return boresight::likelyFolders(session_->project(),
                                  session_->autosave().namedFile().toStdString());
}

void Opener::find(const Recording& recording, const Request& request) {
  if (!recording.missing()) {
    loadMoved(recording.id, recording.source, request);
    return;
  }
  start([=, this, folders = likelyFolders()](const Progress& progress) -> Background::Finish {
    return [=, this, found = findMovedRecording(recording, folders, progress)] {
      found ? loadMoved(recording.id, *found, request) : askFor(recording, request);
    };
  });
}

void Opener::askFor(const Recording& recording, const Request& request) {
  const std::string old_path = firstMissingFile(recording);
  if (!attended_)
    throw Error({old_path}, "this log of the project has moved",
                "Say where it is with 'boresight project locate'");
  const QString location = askWhereLogIs(old_path);
  if (location.isEmpty()) return;
  start([=, this](const Progress& progress) -> Background::Finish {
    Recording moved = recording;
    moved.source = relocateRecording(recording, location.toStdString(), progress);
    moved.replaced = false;
    return [=, this] { find(moved, request); };
  });
}

void Opener::loadMoved(const std::string& id, const LogSource& source, Request request) {
  // `source` may be a part of the project, which the record replaces.
  request.source = source;
  session_->document().record(
      [&, id](Project& project) { project.moveRecording(id, request.source); });
  load(request);
}

void Opener::load(const Request& request) {
  Request whole = request;
  // A known recording opens with the logs and the streams that it had.
  if (const Recording* known = session_->project().recordingAt(request.source.location);
      known != nullptr && !known->missing() && request.source.with.empty() &&
      request.source.streams.empty())
    whole.source = known->source;
  start(
      [this, whole, project = session_->project()](const Progress& progress) -> Background::Finish {
        FlightOptions options = whole.flags.value_or(FlightOptions());
        options.source = whole.source;
        Opened opened;
        opened.imported = importRigs(whole.rigs, opened.notices);
        opened.log = options.openLog(project, progress);
        opened.nearby = findNearbyCalibration(whole.source.location);
        // Refuses unknown cameras and empty ranges, as `run` does. A project may hold a rig that
        // does not fit, and must open all the same.
        if (whole.flags && options.project.empty() && opened.log->index().hasImages())
          std::ignore = Playback(opened.log, project.rigIfAny(), options.selection);
        return [this, whole, opened] { take(whole, opened); };
      });
}

std::optional<RigChoice> Opener::chooseRig(const Request& request, const Log& log) {
  const LogIndex& index = log.index();
  const Project& project = session_->project();
  const Recording recording = identifyRecording(project, request.source, log);
  // Another log may have been written in the place of the one that was open last.
  const bool replaced = request.resume_at_s && !findReplacedRecording(project, recording).empty();
  if (request.choice && !replaced) return request.choice;
  if (const std::optional<RigChoice> obvious = obviousChoice(project, recording, index))
    return obvious;
  if (!attended_) return RigChoice::kKeep;
  const SameRigAnswer answer =
      askWhetherSameRig(recording.name(), project, findMisfits(project, recording, index),
                        !calibrationDigestOf(index).empty());
  if (answer == SameRigAnswer::kCancel || (answer == SameRigAnswer::kAnother && !startProject()))
    return std::nullopt;
  return answer == SameRigAnswer::kSame ? RigChoice::kKeep : RigChoice::kTakeOwn;
}

void Opener::take(const Request& request, const Opened& opened) {
  const LogIndex& index = opened.log->index();
  const std::optional<RigChoice> choice = chooseRig(request, *opened.log);
  if (!choice) return;
  Document& document = session_->document();
  Recording recording = identifyRecording(document.project(), request.source, *opened.log);
  const Findings replaced = findReplacedRecording(document.project(), recording);
  const FlightOptions flags = request.flags.value_or(FlightOptions());
  if (flags.reference != ReferenceKind::kAuto) recording.reference = flags.reference;
  if (!flags.target.empty()) recording.board = document.project().boards.front();
  ReplayOptions replay = flags;
  if (!request.flags) replay.threads = session_->options().threads;
  // Without a project, --cameras says which cameras the rig has.
  const std::vector<std::string> cameras = flags.project.empty()
                                               ? std::exchange(replay.selection.cameras, {})
                                               : std::vector<std::string>{};

  session_->openLog({opened.log, recording.id, recording.source, replay, request.resume_at_s});
  document.update(
      [&](ProjectHistory& history) { takeRecording(history, recording, index, *choice); });
  document.setView({document.project().view.page, recording.id, request.resume_at_s.value_or(0.0)});
  if (!replaced.empty() || (*choice == RigChoice::kTakeOwn && !request.flags))
    session_->setNotices(replaced);
  if (!cameras.empty() && index.hasImages()) {
    const Rig bound = Playback(opened.log, document.rig(), {cameras, {}, {}}).rig();
    document.setRig(bound, "Choose the cameras", {OriginKind::kLog, recording.name()});
  }
  if (opened.imported) layImportOver(*opened.imported, request.rigs, opened.notices);
  const RigVersion& rig = document.project().rig;
  const bool wanted =
      !index.cameras.empty() && !opened.imported &&
      (rig.isFromLog() || (findFlightFault(rig.rig) && rig.applied.empty())) &&
      (opened.nearby.empty() || !rig.name.starts_with(namesOfFiles({opened.nearby.data(), 1})));
  Q_EMIT calibrationFound(wanted ? opened.nearby : std::vector<std::filesystem::path>{});
}

void Opener::layImportOver(const Rig& imported, const std::vector<std::filesystem::path>& files,
                           const Findings& notices) {
  const std::string name = namesOfFiles(files);
  if (const std::vector<std::string> misfits = findMisfits(session_->project(), imported);
      !misfits.empty()) {
    const SameRigAnswer answer = askWhetherSameRig(name, session_->project(), misfits, false);
    if (answer == SameRigAnswer::kCancel || (answer == SameRigAnswer::kAnother && !startProject()))
      return;
  }
  const LogIndex* open = session_->log() ? &session_->log()->index() : nullptr;
  session_->document().edit("Open calibration", [&](Project& project) {
    takeCalibration(project, imported, name, true, open);
  });
  session_->setNotices(notices);
  if (!imported.cameras.empty()) Q_EMIT calibrationFound({});
}

void Opener::importRig(const std::vector<std::filesystem::path>& files) {
  importer_.run([this, files]() -> Background::Finish {
    Findings notices;
    const Rig rig = importRigs(files, notices).value_or(Rig{});
    return [this, rig, files, notices] { layImportOver(rig, files, notices); };
  });
}

void Opener::importParams(const std::filesystem::path& file) {
  try {
    session_->document().replaceParams(loadParamsWithModel(file), "Open parameters");
  } catch (const Error& error) {
    Q_EMIT session_->failed(error.what());
  }
}

void Opener::importBaroModel(const std::filesystem::path& file) {
  model_importer_.run([this, file]() -> Background::Finish {
    return [this, model = loadBaroModel(file)] { session_->document().setBaroModel(model); };
  });
}

}  // namespace boresight::ui
