#include "ui/session/background.h"

#include <QThreadPool>
#include <QtConcurrentRun>
#include <atomic>
#include <mutex>

#include <sys/resource.h>
#include <unistd.h>

namespace boresight::ui {

namespace {

QList<const Background*>& allBackgrounds() {
  static QList<const Background*> all;
  return all;
}

/// Lowers the calling thread's priority, so that the window stays responsive while jobs fill every
/// core. On Linux the nice value is per thread, and new threads inherit it.
void yieldToTheWindow() { setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, getpid()) + 6); }

}  // namespace

/// The state that a long job's thread shares with the interface thread.
struct Background::Link {
  std::atomic<bool> cancelled = false;
  std::mutex mutex;
  JobProgress last_progress;
};

bool Background::anyBusy() { return std::ranges::any_of(allBackgrounds(), &Background::busy); }

Background::~Background() {
  cancel();
  allBackgrounds().removeOne(this);
}

Background::Background(std::function<void(const QString&)> failed)
    : failed_(std::move(failed)), link_(std::make_shared<Link>()) {
  // Jobs that last minutes must leave a thread for the next picture, however few the cores.
  QThreadPool::globalInstance()->setMaxThreadCount(std::max(16, QThread::idealThreadCount()));
  allBackgrounds().append(this);
  connect(&watcher_, &QFutureWatcherBase::finished, this, [this] {
    const Finish finish = watcher_.future().takeResult();
    running_ = false;
    const bool wanted = std::exchange(wanted_, false);
    startWaiting();
    if (wanted && finish) finish();
  });
}

void Background::run(Job job) {
  waiting_ = std::move(job);
  if (!running_) startWaiting();
}

void Background::runLong(LongJob job) {
  cancel();
  link_ = std::make_shared<Link>();
  run([job = std::move(job), link = link_] {
    return job([link](const std::string& stage, double share) {
      if (link->cancelled) throw std::runtime_error("cancelled");
      const std::scoped_lock lock(link->mutex);
      link->last_progress = {stage, share};
    });
  });
}

Background::JobProgress Background::lastProgress() const {
  const std::scoped_lock lock(link_->mutex);
  return link_->last_progress;
}

void Background::cancel() {
  link_->cancelled = true;
  waiting_ = {};
  wanted_ = false;
}

void Background::startWaiting() {
  if (!waiting_) return;
  running_ = wanted_ = true;
  watcher_.setFuture(
      QtConcurrent::run([job = std::exchange(waiting_, {}), failed = failed_]() -> Finish {
        yieldToTheWindow();
        try {
          return job();
        } catch (const std::exception& error) {
          if (!failed) return {};
          return [failed, message = QString(error.what())] { failed(message); };
        }
      }));
}

}  // namespace boresight::ui
