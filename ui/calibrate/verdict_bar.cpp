#include "ui/calibrate/verdict_bar.h"

#include <QBoxLayout>
#include <QFileDialog>

#include "calib/result/presentation.h"
#include "core/rig/rig_file.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

const char* verdictRole(Verdict verdict) {
  return std::array{"good", "warning", "error"}.at(static_cast<std::size_t>(verdict));
}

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

void VerdictBar::showVerdict(Verdict verdict, Apply apply, Save save) {
  apply_ = verdict == Verdict::kFailed ? Apply() : std::move(apply);
  save_ = std::move(save);
  applied_.clear();
  text_->setText(qt(verdictText(verdict)));
  setRole(text_, verdictRole(verdict));
  updateApply();
}

void VerdictBar::showModel(const QString& headline, std::shared_ptr<const BaroModel> model) {
  model_ = std::move(model);
  text_->setText(headline);
  save_button_->setText("Save models and report…");
  updateApply();
}

void VerdictBar::apply() {
  if (model_) {
    document_->setBaroModel(*model_);
    return;
  }
  const Rig rig = apply_(document_->rig());
  applied_ = formatRig(rig);
  document_->endEdit();
  document_->setRig(rig, "Apply the calibration");
  updateApply();
}

void VerdictBar::updateApply() {
  if (model_) {
    const bool in_use = *model_ && *model_ == document_->params().baro_model;
    apply_button_->setText(in_use ? "In use" : "Use this model");
    apply_button_->setEnabled(*model_ && !in_use);
    return;
  }
  const bool applied = formatRig(document_->rig()) == applied_;
  apply_button_->setText(applied ? "Applied to the rig" : "Apply to the rig");
  apply_button_->setEnabled(apply_ && !applied);
}

// The result goes into the rig as it is now, which may have had another step applied since.
void VerdictBar::save() {
  const QString folder = QFileDialog::getExistingDirectory(
      this,
      QString("Save %1, report.pdf and summary.json into").arg(model_ ? "the models" : "rig.yaml"));
  if (folder.isEmpty()) return;
  saver_.run([this, write = save_, rig = document_->rig(), applied = applied_,
              folder]() -> Background::Finish {
    write(folder.toStdString(), rig);
    return [this, folder, applied] {
      if (formatRig(document_->rig()) == applied) document_->markRigSaved();
      if (model_ && *model_ == document_->params().baro_model) document_->markModelSaved();
      Q_EMIT files_->saved("the calibration into " + folder);
    };
  });
}

}  // namespace boresight::ui
