#pragma once

#include <vector>

#include "ui/session/session.h"
#include "workbench/report/flight_charts.h"

namespace boresight::ui {

/// Final runs of the open log that are kept to be compared with. Another log clears them.
class Pins : public QObject {
  Q_OBJECT

 public:
  static constexpr std::size_t kMost = 4;

  Pins(Session& session, QObject* parent);

  [[nodiscard]] const std::vector<NamedRun>& runs() const { return runs_; }
  /// The run on screen, followed by the pinned runs. There must be a replay.
  [[nodiscard]] std::vector<NamedRun> withCurrent() const;

  /// Why the run on screen cannot be pinned; empty if it can.
  [[nodiscard]] QString obstacle() const;
  void pin();
  void unpin(std::size_t number);
  /// Makes its rig and parameters the document's again, as one edit.
  void restore(std::size_t number);

 Q_SIGNALS:
  void changed();

 private:
  void rescore();

  Session* session_;
  std::vector<NamedRun> runs_;
  int pinned_so_far_ = 0;
  Background scorer_;
};

}  // namespace boresight::ui
