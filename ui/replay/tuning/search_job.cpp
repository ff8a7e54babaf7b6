#include "ui/replay/tuning/search_job.h"

#include <QStandardPaths>

#include "core/rig/overlaps.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/tune/tune.h"

namespace boresight::ui {

SearchJob::SearchJob()
    : worker_([this](const QString& message) {
        logError("The search failed: " + message.toStdString());
        stop();
        Q_EMIT failed(message);
      }) {
  connect(&poller_, &QTimer::timeout, this, &SearchJob::changed);
}

void SearchJob::start(Session& session, TunePlan plan, std::vector<TuneLog> logs) {
  shared_ = std::make_shared<Shared>();
  plan.start = session.document().params();
  plan.rig_faults = calibrationFaultsOf(session.examination().get());
  logs.insert(logs.begin(), {session.log()->index().name, session.log()});
  const std::filesystem::path cache =
      QStandardPaths::writableLocation(QStandardPaths::GenericCacheLocation).toStdString();
  worker_.runLong([this, shared = shared_, plan = std::move(plan), logs = std::move(logs),
                   rig = session.document().rig(), options = session.options(),
                   reference = session.reference(),
                   cache](const Progress& progress) mutable -> Background::Finish {
    for (TuneLog& source : logs) {
      if (!source.log) source.log = LogSource{source.location}.open(rig, progress);
    }
    rig.overlaps = effectiveOverlaps(rig);
    plan.parts = planParts(logs, rig, options.selection, reference, plan.start,
                           Executor(options.threads), partOf(progress, 0.0, 0.0));
    const auto planned = std::make_shared<const TunePlan>(plan);
    const auto found = [&](const TuneResult& result) {
      const std::scoped_lock lock(shared->mutex);
      shared->plan = planned;
      shared->result = std::make_shared<const TuneResult>(result);
    };
    const TuneFolder folder(
        cache / "boresight/searches" / BORESIGHT_VERSION / plan.fingerprint().substr(0, 16), plan);
    found(runSearch(plan, folder, Executor(options.threads), progress, found));
    return [this] { stop(); };
  });
  poller_.start(200);
  Q_EMIT changed();
}

void SearchJob::stop() {
  worker_.cancel();
  poller_.stop();
  Q_EMIT changed();
}

void SearchJob::forget() {
  shared_.reset();
  stop();
}

SearchJob::State SearchJob::state() const {
  if (!shared_) return {};
  const std::scoped_lock lock(shared_->mutex);
  return {shared_->plan, shared_->result, worker_.lastProgress()};
}

}  // namespace boresight::ui
