#include "ui/calibrate/verdict_bar.h"

#include <QBoxLayout>
#include <QFileDialog>

#include "core/rig/rig_file.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

VerdictBar::VerdictBar(Document& document, FileActions& files)
    : document_(&document),
      files_(&files),
      text_(makeLabel()),
      save_button_(makeButton("calibrate_save", "Save rig and report…", [this] { save(); })),
      apply_button_(makeButton(
          "calibrate_apply", {}, [this] { apply(); }, "primary")),
      saver_([this](const QString& message) { Q_EMIT files_->failed(message); }) {
  text_->setObjectName("calibrate_verdict");
  text_->setStyleSheet("font-size: 13pt; font-weight: 600");
  text_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  QBoxLayout* row = makeRow({text_, save_button_, apply_button_});
  row->setStretch(0, 1);
  setLayout(row);
  connect(document_, &Document::rigChanged, this, &VerdictBar::updateApply);
  connect(document_, &Document::paramsChanged, this, &VerdictBar::updateApply);
}

void VerdictBar::showResult(std::shared_ptr<const Presentation> result) {
  result_ = std::move(result);
  applied_.clear();
  text_->setText(qt(result_->verdictText()));
  const Severity worst = worstSeverity(result_->findings);
  setRole(text_, worst == Severity::kNote ? "good" : severityRole(worst));
  if (isModel()) save_button_->setText("Save models and report…");
  updateApply();
}

void VerdictBar::apply() {
  if (isModel()) {
    document_->setBaroModel(result_->baro_model);
    return;
  }
  const Rig rig = result_->apply(document_->rig());
  applied_ = formatRig(rig);
  document_->endEdit();
  document_->setRig(rig, "Apply the calibration");
  updateApply();
}

void VerdictBar::updateApply() {
  if (!result_) return;
  if (isModel()) {
    const std::shared_ptr<const BaroModel>& model = result_->baro_model;
    const bool in_use = model && model == document_->params().baro_model;
    apply_button_->setText(in_use ? "In use" : "Use this model");
    apply_button_->setEnabled(model && !in_use);
    return;
  }
  const bool applied = formatRig(document_->rig()) == applied_;
  apply_button_->setText(applied ? "Applied to the rig" : "Apply to the rig");
  apply_button_->setEnabled(result_->apply && !applied);
}

// The result goes into the rig as it is now, which may have had another step applied since.
void VerdictBar::save() {
  const QString folder =
      QFileDialog::getExistingDirectory(this, QString("Save %1, report.pdf and summary.json into")
                                                  .arg(isModel() ? "the models" : "rig.yaml"));
  if (folder.isEmpty()) return;
  saver_.run([this, result = result_, rig = document_->rig(), applied = applied_,
              folder]() -> Background::Finish {
    saveResults(folder.toStdString(), filesOf(*result, rig), {});
    return [this, result, folder, applied] {
      if (formatRig(document_->rig()) == applied) document_->markRigSaved();
      if (!result->headline.empty() && result->baro_model == document_->params().baro_model)
        document_->markModelSaved();
      Q_EMIT files_->saved("the calibration into " + folder);
    };
  });
}

}  // namespace boresight::ui
