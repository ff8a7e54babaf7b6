#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>

#include "io/board/target.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/figure_view.h"

namespace boresight::ui {

/// Describes the project's board, which is also that of the open recording, and shows it; opens,
/// saves and prints it.
class TargetForm : public QWidget {
  Q_OBJECT

 public:
  TargetForm(Session& session, FileActions& files);

  /// Empty while its numbers contradict each other.
  [[nodiscard]] std::optional<Target> target() const;

 Q_SIGNALS:
  void changed();

 private:
  [[nodiscard]] QPushButton* makeFileMenu();
  void open(const QString& path);
  void showTarget(const Target& target);
  void followProject();
  void makeFields();
  void check();
  /// Gives the project the form's target, if that is valid.
  void store();

  Session* session_;
  FileActions* files_;
  Target target_;
  Target stored_;  ///< The project's, as last seen.
  bool valid_ = true;
  QComboBox* type_;
  QFormLayout* fields_;
  FigureView* preview_;
  QLabel* message_;
};

}  // namespace boresight::ui
