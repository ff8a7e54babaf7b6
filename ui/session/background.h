#pragma once

#include <QFutureWatcher>
#include <functional>

namespace boresight::ui {

/// Runs jobs off the interface thread, one at a time. Of those that wait, only the newest is run.
/// A job must own all that it uses, since it may outlive whoever asked for it.
class Background : public QObject {
 public:
  /// Runs on the interface thread once its job is done.
  using Finish = std::function<void()>;
  using Job = std::function<Finish()>;

  /// `failed` is given the message of a job that throws.
  explicit Background(std::function<void(const QString&)> failed = {});

  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background() override;

  void run(Job job);
  /// No job asked for so far will be finished.
  void cancel();
  [[nodiscard]] bool busy() const { return wanted_ || waiting_; }

  /// Whether any job of the program is still to be finished.
  [[nodiscard]] static bool anyBusy();

 private:
  void startWaiting();

  std::function<void(const QString&)> failed_;
  QFutureWatcher<Finish> watcher_;
  Job waiting_;
  bool running_ = false;
  bool wanted_ = false;
};

}  // namespace boresight::ui
