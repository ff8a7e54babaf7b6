#include "ui/calibrate/verdict_bar.h"

#include <QDesktopServices>
#include <QFileDialog>

#include "io/output/result_folder.h"
#include "ui/session/questions.h"
#include "ui/widgets/controls.h"
#include "workbench/project/results.h"

namespace boresight::ui {

VerdictBar::VerdictBar(Session& session, FileActions& files)
    : session_(&session),
      files_(&files),
      text_(makeLabel()),
      results_(makeChoice("calibrate_results", {})),
      state_(makeParagraph()),
      save_button_(makeButton("calibrate_save", {}, [this] { save(); })),
      apply_button_(makeButton("calibrate_apply", {}, [this] { apply(); }, "primary")) {
  text_->setObjectName("calibrate_verdict");
  text_->setStyleSheet("font-size: 13pt; font-weight: 600");
  text_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  state_->setObjectName("calibrate_state");
  results_->setFixedWidth(330);
  results_->setToolTip("The project's results of this step");
  QPushButton* forget = makeButton("calibrate_forget", "Remove", [this] {
    session_->document().edit("Remove a result",
                              [id = result_->id](Project& project) { forgetResult(project, id); });
  });
  forget->setToolTip(plainTip(
      "Takes this result out of the project, which can be undone. The rig keeps its values."));
  QBoxLayout* top = makeRow({text_, save_button_, apply_button_});
  top->setStretch(0, 1);
  QBoxLayout* below =
      makeRow({results_, state_, makeButton("calibrate_report", "Report", [this] { openReport(); }),
               forget},
              8);
  below->setStretch(1, 1);
  QBoxLayout* column = makeColumn(this, 0, 6);
  column->setContentsMargins(12, 12, 12, 0);
  column->addLayout(top);
  column->addLayout(below);
  connect(results_, &QComboBox::activated, this,
          [this] { Q_EMIT resultChosen(results_->currentData().toString().toStdString()); });
}

void VerdictBar::listResults() {
  results_->clear();
  for (const std::shared_ptr<const CalibrationRecord>& result :
       resultsOf(session_->project(), result_->step)) {
    results_->addItem(qt(formatLocalTime(result->when) + "  " + result->from + ", " +
                         kVerdictNames[result->verdict]),
                      qt(result->id));
  }
  results_->setCurrentIndex(results_->findData(qt(result_->id)));
}

void VerdictBar::showResult(std::shared_ptr<const CalibrationRecord> result) {
  result_ = std::move(result);
  listResults();
  const bool model = result_->step == CalibrationStep::kBaro;
  const auto [state, reason] = statusOf(session_->project(), *result_);
  const bool stale = state == ResultState::kStale;
  constexpr std::array kRoles{"good", "warning", "error"};
  text_->setText(stale ? "Stale: " + qt(reason) + "." : qt(result_->headline));
  text_->setToolTip(stale ? plainTip(text_->text()) : "");
  setRole(text_, stale ? "warning" : kRoles.at(static_cast<std::size_t>(result_->verdict)));

  QStringList remarks;
  if (stale) remarks << "Calibrate again, or undo that change.";
  if (state == ResultState::kReady) remarks << "Not applied yet.";
  if (!model && session_->log() &&
      std::ranges::count(result_->recordings, session_->recordingId()) == 0)
    remarks << "It is not from the open recording.";
  if (const std::optional<Target> board = session_->project().boardOf(session_->recordingId());
      !stale && result_->board && board && formatTarget(*board) != formatTarget(*result_->board))
    remarks << QString("Its board is the %1; to correct that, open its recording.")
                   .arg(qt(result_->board->titleWithSizes()));
  state_->setText(remarks.join(' '));
  setRole(state_, stale ? "warning" : "muted");
  save_button_->setText(model ? "Save models and report…" : "Save rig and report…");
  if (state == ResultState::kApplied) {
    apply_button_->setText(model ? "In use" : "Applied to the rig");
  } else {
    apply_button_->setText(model ? "Use this model" : "Apply to the rig");
  }
  apply_button_->setEnabled(state == ResultState::kReady);
}

void VerdictBar::apply() {
  const std::shared_ptr<const CalibrationRecord> result = result_;
  const std::vector<std::string> misfits = findMisfits(session_->project(), *result);
  const SameRigAnswer answer =
      misfits.empty() ? SameRigAnswer::kSame
                      : askWhetherSameRig(result->from, session_->project(), misfits, false);
  try {
    if (answer == SameRigAnswer::kAnother) files_->opener().moveToOwnProject(*result);
    if (answer != SameRigAnswer::kSame) return;
    session_->document().edit("Apply the calibration",
                              [&](Project& project) { applyResult(project, *result); });
    if (result->step == CalibrationStep::kCameras) Q_EMIT files_->opener().calibrationFound({});
  } catch (const Error& error) {
    Q_EMIT files_->failed(error.what());
  }
}

void VerdictBar::save() {
  const CalibrationFiles files = currentFilesOf(session_->project(), *result_);
  const QString folder = QFileDialog::getExistingDirectory(
      this, QString("Save %1, report.pdf and summary.json into")
                .arg(result_->step == CalibrationStep::kBaro ? "the models" : "rig.yaml"));
  if (folder.isEmpty()) return;
  try {
    Q_EMIT files_->noted(qt(saveResults(folder.toStdString(), files, files_->guard())));
  } catch (const Error& error) {
    Q_EMIT files_->failed(error.what());
  }
}

void VerdictBar::openReport() {
  if (!session_->autosave().flush()) return;
  const QString report = qt(session_->autosave().pathOf(folderOfResult(result_->id) / kReportFile));
  Q_EMIT files_->noted(QDesktopServices::openUrl(QUrl::fromLocalFile(report))
                           ? "Opened " + report
                           : "No program here opens " + report);
}

}  // namespace boresight::ui
