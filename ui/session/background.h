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

  /// What a long job last told of itself.
  struct Reached {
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
  /// No job asked for so far will be finished, and a long one stops at its next word of progress.
  void cancel();
  [[nodiscard]] bool busy() const { return wanted_ || waiting_; }
  /// Of the last long job, also once it has ended.
  [[nodiscard]] Reached reached() const;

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
