#pragma once

#include <QFutureWatcher>
#include <functional>
#include <memory>

#include "core/base/progress.h"

namespace boresight::ui {

/// Runs jobs off the interface thread, one at a time. Of those that wait, only the newest is run.
/// A job must own all that it uses, since it may outlive whoever asked for it.
class Background : public QObject {
 public:
  /// Runs on the interface thread once its job is done.
  using Finish = std::function<void()>;
  using Job = std::function<Finish()>;
  using LongJob = std::function<Finish(const Progress&)>;

  /// The progress that a long job last reported.
  struct JobProgress {
    std::string stage;
    double share = 0.0;
  };

  /// `failed` is given the message of a job that throws.
  explicit Background(std::function<void(const QString&)> failed = {});

  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background() override;

  void run(Job job);
  /// Cancels the jobs before it.
  void runLong(LongJob job);
  /// Discards the results of all jobs so far. A long job also stops at its next progress report.
  void cancel();
  [[nodiscard]] bool busy() const { return wanted_ || waiting_; }
  /// The progress of the last long job, which stays available after it has ended.
  [[nodiscard]] JobProgress lastProgress() const;

  /// Whether any job of the program is still to be finished.
  [[nodiscard]] static bool anyBusy();

 private:
  struct Link;

  void startWaiting();

  std::function<void(const QString&)> failed_;
  QFutureWatcher<Finish> watcher_;
  Job waiting_;
  std::shared_ptr<Link> link_;
  bool running_ = false;
  bool wanted_ = false;
};

}  // namespace boresight::ui
