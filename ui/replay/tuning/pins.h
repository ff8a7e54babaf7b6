#pragma once

#include <map>
#include <vector>

#include "ui/session/session.h"
#include "workbench/report/flight_charts.h"

namespace boresight::ui {

/// The project's pins of the open log, as runs to compare with. A pin whose run is not in memory,
/// as after the project is opened again, is replayed in the background.
class Pins : public QObject {
  Q_OBJECT

 public:
  Pins(Session& session, QObject* parent);

  [[nodiscard]] const std::vector<std::shared_ptr<const Pin>>& pins() const { return pins_; }
  /// The runs of those that have been replayed.
  [[nodiscard]] const std::vector<NamedRun>& runs() const { return runs_; }
  /// The run on screen, followed by the pinned runs. There must be a replay.
  [[nodiscard]] std::vector<NamedRun> withCurrent() const;
  [[nodiscard]] std::size_t colourOf(const Pin& pin) const {
    return replays_.at(pin.outcome.setup).colour;
  }
  /// Says which pin has no run yet, and why; empty if all have.
  [[nodiscard]] QString remark() const;

  /// Why the run on screen cannot be pinned; empty if it can.
  [[nodiscard]] QString obstacle() const;
  void pin();
  void rename(std::size_t number, const QString& name);
  void unpin(std::size_t number);
  /// Makes its rig and parameters the project's again, as one edit.
  void restore(std::size_t number);

 Q_SIGNALS:
  void changed();

 private:
  struct Replay {
    std::size_t colour = 0;
    std::shared_ptr<const Analysis> analysis = {};
    QString failure = {};
  };

  void follow();
  void publish();
  /// Starts the next job: replaying a pin, or scoring one against the present reference.
  void catchUp();

  Session* session_;
  std::shared_ptr<const Log> log_;
  std::vector<std::shared_ptr<const Pin>> pins_;
  std::map<std::string, Replay> replays_;  ///< By the digest of a pin's rig and parameters.
  std::vector<NamedRun> runs_;
  Background worker_;
};

}  // namespace boresight::ui
