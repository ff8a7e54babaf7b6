#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>

#include "io/board/target.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/figure_view.h"

namespace boresight::ui {

/// Describes a target and shows it; opens, saves and prints it.
class TargetForm : public QWidget {
  Q_OBJECT

 public:
  explicit TargetForm(FileActions& files);

  /// Empty while its numbers contradict each other.
  [[nodiscard]] std::optional<Target> target() const;
  void setTarget(const Target& target);

 Q_SIGNALS:
  void changed();

 private:
  [[nodiscard]] QPushButton* makeFileMenu();
  void open(const QString& path);
  void makeFields();
  void check();

  FileActions* files_;
  Target target_;
  bool valid_ = true;
  QComboBox* type_;
  QFormLayout* fields_;
  FigureView* preview_;
  QLabel* message_;
};

}  // namespace boresight::ui
