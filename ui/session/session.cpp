#include "ui/session/session.h"

#include <QThreadPool>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/overlaps.h"
#include "core/rig/overlay.h"
#include "io/log/cached_log.h"
#include "io/log/joined_log.h"
#include "io/log/stream_choice.h"
#include "io/open/import_rig.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"

namespace boresight::ui {
namespace {

constexpr int kBusyPollMs = 8;
constexpr int kIdlePollMs = 40;
/// The images cached per camera, so that the display and the estimator decode each only once.
constexpr std::size_t kImagesAtPlayhead = 12;

struct BuiltReplay {
  std::shared_ptr<const Playback> playback;
  std::shared_ptr<LiveReplay> replay;
  QString problem;
  bool patches_only = false;
};

Params withPatches(Params params) {
  params.stages.frontend = FrontendKind::kPatches;
  return params;
}

Params withoutFilter(Params params) {
  params.prefilter = Params().prefilter;
  return params;
}

/// Falls back to tracking only if the rig cannot be flown, and then to the patch tracker if the
/// network is refused, so that features can still be shown.
BuiltReplay buildReplay(const std::shared_ptr<const Log>& log, const Rig& rig, const Params& params,
                        const FlightOptions& options) {
  BuiltReplay built;
  for (const auto& [mode, patches_only] : {std::pair(options.mode, false),
                                           {EstimatorMode::kTrackOnly, false},
                                           {EstimatorMode::kTrackOnly, true}}) {
    try {
      if (rig.cameras.empty()) throw Error({}, "the rig has no camera", "Add one on the Rig page");
      // Compute the overlaps from the whole rig, as an export does, even if the log lacks a camera.
      Rig stated = rig;
      stated.overlaps = effectiveOverlaps(rig);
      built.playback = std::make_shared<const Playback>(cacheImages(log, kImagesAtPlayhead), stated,
                                                        options.selection);
      built.replay = std::make_shared<LiveReplay>(
          built.playback, withoutFilter(patches_only ? withPatches(params) : params), mode,
          options.threads);
      built.patches_only = patches_only;
      break;
    } catch (const Error& error) {
      built = {{}, {}, error.what()};
    }
  }
  return built;
}

}  // namespace

Session::Session()
    : opener_([this](const QString& message) {
        Q_EMIT openingChanged();
        Q_EMIT failed(message);
      }),
      importer_([this](const QString& message) { Q_EMIT failed(message); }),
      model_importer_([this](const QString& message) { Q_EMIT failed(message); }),
      builder_([this](const QString& message) { Q_EMIT failed(message); }) {
  connect(&document_, &Document::rigChanged, this, [this] {
    rig_is_own_ = rig_is_own_ || document_.rigModified();
    rebuildReplay();
  });
  connect(&document_, &Document::paramsChanged, this, &Session::passParams);
  connect(&poller_, &QTimer::timeout, this, &Session::poll);
  poller_.start(kIdlePollMs);
}

void Session::startOpening(Background::LongJob job) {
  opener_.runLong([this, job = std::move(job)](const Progress& progress) -> Background::Finish {
    return [this, finish = job(progress)] {
      finish();
      Q_EMIT openingChanged();
    };
  });
  Q_EMIT openingChanged();
}

void Session::cancelOpening() {
  opener_.cancel();
  Q_EMIT openingChanged();
}

void Session::open(const FlightOptions& options) {
  startOpening([this, options](const Progress& progress) -> Background::Finish {
    Findings notices;
    const std::optional<Rig> rig = options.loadRig(notices);
    const std::shared_ptr<const Log> log =
        options.log.empty() ? nullptr : options.openLog(rig, progress);
    // Refuses unknown cameras and empty ranges, as `run` does.
    std::optional<Rig> bound = log && log->index().hasImages()
                                   ? std::optional(Playback(log, rig, options.selection).rig())
                                   : rig;
    // Cameras that this log lacks still belong to the rig.
    if (log && options.selection.cameras.empty())
      bound = layOver(log->index().rig, rig.value_or(Rig{}));
    return [this, options, notices, log, bound, params = options.loadParams()] {
      options_ = options;
      options_.selection.cameras.clear();
      rig_notices_ = notices;
      rig_is_own_ = !options.rigs.empty();
      log_ = log;
      log_is_new_ = true;
      document_.setParams(params, {});
      document_.markParamsSaved();
      document_.markModelSaved();
      document_.adoptRig(bound.value_or(Rig{}));
      rebuildReplay();
    };
  });
}

void Session::openLog(const QString& location, const QStringList& with) {
  FlightOptions source;
  source.log = location.toStdString();
  for (const QString& other : with) source.with.push_back(other.toStdString());
  startOpening(
      [this, source, rig = document_.rig()](const Progress& progress) -> Background::Finish {
        const std::shared_ptr<const Log> log = source.openLog(rig, progress);
        return [this, log, own = log->index().rig] {
          options_.selection = {};
          options_.reference = ReferenceKind::kAuto;
          options_.mode = EstimatorMode::kOdometry;
          log_ = log;
          log_is_new_ = true;
          // Keep an unsaved rig. A saved rig of the user's is kept too, except for a simulated
          // flight, which needs its own.
          const bool keep = document_.rigModified() || own.cameras.empty() ||
                            (rig_is_own_ && !log->index().name.starts_with(kSimulatedPrefix));
          if (keep && (!document_.rig().cameras.empty() || document_.rig().imu)) {
            document_.setRig(layOver(own, document_.rig()), "Complete the rig from the log");
          } else {
            rig_is_own_ = false;
            rig_notices_.clear();
            document_.adoptRig(own);
          }
          rebuildReplay();
        };
      });
}

void Session::addLog(const QString& location) {
  startOpening([this, location,
                first = preferImu(log_, std::array{document_.rig().imu.value_or(Imu{}).topic})](
                   const Progress& progress) -> Background::Finish {
    return [this, log = joinLogs(first, boresight::openLog(location.toStdString(), progress))] {
      log_ = log;
      log_is_new_ = true;
      if (document_.rig().cameras.empty())
        document_.adoptRig(layOver(log->index().rig, document_.rig()));
      rebuildReplay();
    };
  });
}

void Session::chooseStream(const std::string& name) {
  log_ = chooseStreams(log_, {&name, 1});
  // Store the choice of IMU in the rig, so that it is saved and exported.
  if (Rig rig = document_.rig(); rig.imu && log_->index().find(StreamKind::kImu) != nullptr &&
                                 log_->index().find(StreamKind::kImu)->name == name) {
    rig.imu->topic = name;
    document_.endEdit();
    document_.setRig(rig, "Choose the IMU");
  }
  rebuildReplay();
}

void Session::importRig(const std::vector<std::filesystem::path>& files) {
  importer_.run([this, files]() -> Background::Finish {
    Findings notices;
    const Rig rig = importRigs(files, notices).value_or(Rig{});
    return [this, rig, notices] {
      const bool was_modified = document_.rigModified();
      // An IMU file completes the rig that is open. Cameras replace it; what they lack may come
      // from a recorded log or an IMU file opened before, but never from a simulation.
      Rig base =
          log_ && !log_->index().name.starts_with(kSimulatedPrefix) ? log_->index().rig : Rig{};
      if (rig.cameras.empty() || document_.rig().cameras.empty()) base = document_.rig();
      rig_is_own_ = true;
      rig_notices_ = notices;
      document_.endEdit();
      // Another tool's file cannot hold all that the open rig knows of the same cameras.
      const Rig whole = rig.states_modality ? rig : withMasksAndReadouts(rig, document_.rig());
      document_.setRig(layOver(base, whole), "Open calibration");
      if (!was_modified) document_.markRigSaved();
      Q_EMIT warningsChanged();
    };
  });
}

void Session::importParams(const std::filesystem::path& file) {
  try {
    FlightOptions source;
    source.params = file.string();
    const Params params = source.loadParams();
    document_.replaceParams(params, "Open parameters");
    document_.markParamsSaved();
    if (params.baro_model) document_.markModelSaved();
  } catch (const Error& error) {
    Q_EMIT failed(error.what());
  }
}

void Session::importBaroModel(const std::filesystem::path& file) {
  model_importer_.run([this, file]() -> Background::Finish {
    return [this, model = loadBaroModel(file)] {
      document_.setBaroModel(model);
      document_.markModelSaved();
    };
  });
}

void Session::setReference(ReferenceKind kind) {
  options_.reference = kind;
  if (replay_) replay_->setReference(kind);
}

// A refused IMU filter is only a warning, and the replay runs without it, since a slider may pass
// through invalid values on its way to a valid one.
void Session::passParams() {
  if (poller_.interval() != kBusyPollMs) poller_.setInterval(kBusyPollMs);
  // Other stages may not suit the log, and a network takes a while to read.
  if (!sameStages(replay_params_, document_.params())) rebuildReplay();
  if (builder_.busy()) return;
  const Params params = patches_only_ ? withPatches(document_.params()) : document_.params();
  QString refusal;
  try {
    if (replay_) replay_->setParams(params);
  } catch (const Error& error) {
    refusal = error.what();
    replay_->setParams(withoutFilter(params));
  }
  if (std::exchange(filter_refusal_, refusal) != refusal) Q_EMIT warningsChanged();
}

void Session::holdReplay(bool held) {
  if (std::exchange(replay_held_, held) != held) rebuildReplay();
}

void Session::rebuildReplay() {
  if (!log_) return;
  replay_params_ = document_.params();
  builder_.cancel();
  builder_.run([this, log = log_, rig = document_.rig(), params = document_.params(),
                options = options_, held = replay_held_]() -> Background::Finish {
    return
        [this, built = held ? BuiltReplay{{}, {}, "the replay waits until the calibration is done."}
                            : buildReplay(log, rig, params, options)] {
          // Destroying a replay waits for its current frame, so it is done off the interface
          // thread.
          QThreadPool::globalInstance()->start(
              [old = std::exchange(replay_, built.replay)]() mutable { old.reset(); });
          playback_ = built.playback;
          problem_ = built.problem;
          patches_only_ = built.patches_only;
          replay_failed_ = false;
          setReference(options_.reference);
          analysis_ = replay_ ? replay_->analysis() : nullptr;
          passParams();
          Q_EMIT replayChanged();
          Q_EMIT analysisChanged();
          Q_EMIT warningsChanged();
          if (std::exchange(log_is_new_, false)) Q_EMIT logOpened();
        };
  });
}

void Session::poll() {
  if (opening()) Q_EMIT openingChanged();
  if (!replay_) return;
  if (const std::string failure = replay_->failure();
      !failure.empty() && !std::exchange(replay_failed_, true))
    Q_EMIT failed(QString::fromStdString(failure));
  if (replay_->finished() && poller_.interval() != kIdlePollMs) poller_.setInterval(kIdlePollMs);
  Q_EMIT replayProgressed();
  const std::shared_ptr<const Analysis> before = std::exchange(analysis_, replay_->analysis());
  if (before == analysis_) return;
  Q_EMIT analysisChanged();
  if (!std::ranges::equal(analysis_->notices, before->notices, {}, &Finding::text, &Finding::text))
    Q_EMIT warningsChanged();
}

bool Session::logIsForCalibration() const {
  const LogIndex& index = log_->index();
  if (!index.cameras.empty()) return !index.hasImages();
  return std::ranges::all_of(index.streams, [](const Stream& stream) {
    return stream.kind == StreamKind::kImu || !stream.imu.empty();
  });
}

QStringList Session::warnings() const {
  QStringList lines;
  const Findings own = log_ ? log_->index().notices : Findings{};
  if (replay_ && !problem_.isEmpty()) lines << "Only features are tracked, since " + problem_;
  if (!filter_refusal_.isEmpty())
    lines << "The replay runs without the IMU filter. " + filter_refusal_;
  for (const Findings& notices : {rig_notices_, playback_ ? playback_->notices() : own,
                                  analysis_ ? analysis_->notices : Findings{}}) {
    for (const Finding& notice : notices) lines << QString::fromStdString(notice.text());
  }
  return lines;
}

bool Session::analysisIsFinal() const {
  return replay_ && !builder_.busy() && replay_->finished() && analysis_ == replay_->analysis();
}

bool Session::settled() const {
  return !opener_.busy() && !importer_.busy() && !model_importer_.busy() && !builder_.busy() &&
         (!replay_ || replay_failed_ || analysisIsFinal());
}

}  // namespace boresight::ui
