#pragma once

#include <QDialog>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QScrollArea>
#include <QTimer>

#include "io/report/finding.h"
#include "ui/doctor/checks_view.h"
#include "ui/session/session.h"
#include "workbench/doctor/examination.h"

namespace boresight::ui {

/// Examines each recorded log as it is opened, and again when the rig has changed. It shows the
/// gravest finding's colour, and opens the list of them with their fixes.
class DoctorButton : public QPushButton {
 public:
  explicit DoctorButton(Session& session);

  [[nodiscard]] bool waiting() const { return delay_.isActive(); }

 private:
  struct QuickResult;

  void forget();
  void examineLog();
  void showProgress();
  void showLists(const Examination& examined);
  void showVerdict(const Examination& examined);
  void showState(const QString& title, const QString& headline, const char* role);
  void applyFix(const RigFix& fix);

  Session* session_;
  QDialog* dialog_;
  QLabel* headline_;
  QLabel* stage_;
  QProgressBar* progress_;
  QScrollArea* list_;
  ChecksView* checks_;
  std::shared_ptr<QuickResult> quick_;
  QTimer delay_;
  QTimer poller_;
  Background worker_;
  bool examined_ = false;
};

}  // namespace boresight::ui
