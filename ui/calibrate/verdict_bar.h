#pragma once

#include <QLabel>
#include <QPushButton>

#include "calib/result/verdict.h"
#include "ui/session/background.h"
#include "ui/session/file_actions.h"

namespace boresight::ui {

/// The role of a label that shows it.
[[nodiscard]] const char* verdictRole(Verdict verdict);

/// A calibration's verdict, and the buttons that save it and apply it to the rig.
class VerdictBar : public QWidget {
 public:
  using Apply = std::function<Rig(const Rig&)>;
  /// It runs in the background, and is given the folder and the rig to put the result into.
  using Save = std::function<void(const std::filesystem::path&, const Rig&)>;

  VerdictBar(Document& document, FileActions& files);

  /// `apply` is not called for a calibration that failed.
  void showVerdict(Verdict verdict, Apply apply, Save save);

  /// After `showVerdict`, for a result that is a barometer model; null if none is recommended.
  void showModel(const QString& headline, std::shared_ptr<const BaroModel> model);

 private:
  void apply();
  void save();
  void updateApply();

  Document* document_;
  FileActions* files_;
  Apply apply_;
  Save save_;
  std::string applied_;  ///< The rig's text once this calibration was applied to it.
  std::optional<std::shared_ptr<const BaroModel>> model_;
  QLabel* text_;
  QPushButton* save_button_;
  QPushButton* apply_button_;
  Background saver_;
};

}  // namespace boresight::ui
