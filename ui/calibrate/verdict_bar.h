#pragma once

#include <QLabel>
#include <QPushButton>

#include "calib/result/presentation.h"
#include "ui/session/background.h"
#include "ui/session/file_actions.h"

namespace boresight::ui {

/// A calibration's verdict, and the buttons that save it and apply it to the rig.
class VerdictBar : public QWidget {
 public:
  VerdictBar(Document& document, FileActions& files);

  void showResult(std::shared_ptr<const Presentation> result);

 private:
  /// The barometer step gives a model, if it recommends one, and leaves the rig alone.
  [[nodiscard]] bool isModel() const { return !result_->headline.empty(); }
  void apply();
  void save();
  void updateApply();

  Document* document_;
  FileActions* files_;
  std::shared_ptr<const Presentation> result_;
  std::string applied_;  ///< The rig's text once this calibration was applied to it.
  QLabel* text_;
  QPushButton* save_button_;
  QPushButton* apply_button_;
  Background saver_;
};

}  // namespace boresight::ui
