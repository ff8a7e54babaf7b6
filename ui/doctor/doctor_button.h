#pragma once

#include <QDialog>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QTimer>
#include <atomic>

#include "estimator/replay/doctor/diagnosis.h"
#include "ui/session/session.h"

namespace boresight::ui {

/// Examines each recorded log as it is opened, and again when the rig has changed. It shows the
/// gravest finding's colour, and opens the list of them with their fixes.
class DoctorButton : public QPushButton {
 public:
  explicit DoctorButton(Session& session);
  DoctorButton(const DoctorButton&) = delete;
  DoctorButton& operator=(const DoctorButton&) = delete;
  ~DoctorButton() override { *cancelled_ = true; }

  [[nodiscard]] bool waiting() const { return delay_.isActive(); }

 private:
  void forget();
  void examineLog();
  void showFindings(const std::vector<Diagnosis>& findings);
  void showState(const QString& title, const QString& headline, const char* role);
  void applyFix(const Diagnosis& finding);

  Session* session_;
  QDialog* dialog_;
  QLabel* headline_;
  QScrollArea* list_;
  QTimer delay_;
  Background worker_;
  std::shared_ptr<std::atomic<bool>> cancelled_ = std::make_shared<std::atomic<bool>>(false);
  bool examined_ = false;
};

}  // namespace boresight::ui
