#include "ui/session/background.h"

#include <QThreadPool>
#include <QtConcurrentRun>

#include <sys/resource.h>
#include <unistd.h>

namespace boresight::ui {

namespace {

QList<const Background*>& allBackgrounds() {
  static QList<const Background*> all;
  return all;
}

/// Jobs fill every core, and the window must not wait for its turn among them. On Linux a priority
/// is the calling thread's own, and the threads that it starts inherit it.
void yieldToTheWindow() { setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, getpid()) + 6); }

}  // namespace

bool Background::anyBusy() { return std::ranges::any_of(allBackgrounds(), &Background::busy); }

Background::~Background() { allBackgrounds().removeOne(this); }

Background::Background(std::function<void(const QString&)> failed) : failed_(std::move(failed)) {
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

void Background::cancel() {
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
