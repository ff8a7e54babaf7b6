#pragma once

#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "ui/session/file_actions.h"

namespace boresight::ui {

/// A result's verdict and whether it still holds, the step's other results to choose from, and the
/// buttons that save it and apply it.
class VerdictBar : public QWidget {
  Q_OBJECT

 public:
  VerdictBar(Session& session, FileActions& files);

  /// Call it again whenever the project has changed.
  void showResult(std::shared_ptr<const CalibrationRecord> result);

 Q_SIGNALS:
  void resultChosen(const std::string& id);

 private:
  void listResults();
  void apply();
  void save();
  void openReport();

  Session* session_;
  FileActions* files_;
  std::shared_ptr<const CalibrationRecord> result_;
  QLabel* text_;
  QComboBox* results_;
  QLabel* state_;
  QPushButton* save_button_;
  QPushButton* apply_button_;
};

}  // namespace boresight::ui
