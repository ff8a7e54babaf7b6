#pragma once

#include <QTimer>
#include <memory>
#include <mutex>

#include "ui/session/session.h"
#include "workbench/tune/tune_trial.h"

namespace boresight::ui {

/// A parameter search in the background. Its trials are kept in the cache, so the same search goes
/// on where it stopped, also after the window was closed.
class SearchJob : public QObject {
  Q_OBJECT

 public:
  struct State {
    std::shared_ptr<const TunePlan> plan;  ///< Null until the logs are open.
    std::shared_ptr<const TuneResult> result;
    Background::JobProgress last_progress;
  };

  SearchJob();

  /// Starts a search from the document's parameters, on the open log and the further `logs`.
  void start(Session& session, TunePlan plan, std::vector<TuneLog> logs);
  void stop();
  void forget();

  [[nodiscard]] bool running() const { return worker_.busy(); }
  [[nodiscard]] State state() const;

 Q_SIGNALS:
  void changed();
  void failed(const QString& message);

 private:
  struct Shared {
    std::mutex mutex;
    std::shared_ptr<const TunePlan> plan;
    std::shared_ptr<const TuneResult> result;
  };

  std::shared_ptr<Shared> shared_;  ///< Null before a search, and once it is forgotten.
  Background worker_;
  QTimer poller_;
};

}  // namespace boresight::ui
