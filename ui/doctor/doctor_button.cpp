#include "ui/doctor/doctor_button.h"

#include <mutex>

#include "io/diagnostics/diagnostics.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/finding_list.h"
#include "workbench/doctor/doctor.h"
#include "workbench/project/outcomes.h"

namespace boresight::ui {

/// What the job's thread leaves for the interface thread while the slow checks run.
struct DoctorButton::QuickResult {
  std::mutex mutex;
  std::optional<Examination> unshown;
};

DoctorButton::DoctorButton(Session& session)
    : session_(&session),
      dialog_(new QDialog(this)),
      headline_(makeParagraph()),
      stage_(makeLabel({}, "muted")),
      progress_(makeProgressBar()),
      list_(new QScrollArea),
      checks_(new ChecksView),
      worker_([this](const QString& message) {
        logError("The doctor could not check: " + message.toStdString());
        showState("Doctor: could not check", sentence(message), "warning");
      }) {
  setObjectName("doctor");
  setFocusPolicy(Qt::TabFocus);
  dialog_->setObjectName("doctor_dialog");
  dialog_->setWindowTitle("Doctor");
  dialog_->resize(1000, 660);
  headline_->setObjectName("doctor_headline");
  headline_->setStyleSheet("font-size: 12pt; font-weight: 600");
  progress_->setObjectName("doctor_progress");
  list_->setWidgetResizable(true);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  QLabel* promise =
      makeLabel("A fix goes into the rig, and can be undone. The log is never changed.", "muted");
  QBoxLayout* column = makeColumn(dialog_, 16, 12);
  column->addWidget(headline_);
  column->addWidget(stage_);
  column->addWidget(progress_);
  column->addWidget(list_, 1);
  column->addWidget(checks_, 2);
  column->addLayout(makeRow(
      {promise, nullptr, makeButton("doctor_close", "Close", [this] { dialog_->close(); })}));

  // Edits of the rig come in bursts, so the check is debounced.
  delay_.setSingleShot(true);
  delay_.setInterval(400);
  connect(&delay_, &QTimer::timeout, this, &DoctorButton::examineLog);
  connect(&poller_, &QTimer::timeout, this, &DoctorButton::showProgress);
  connect(session_, &Session::logOpened, this, &DoctorButton::forget);
  connect(session_, &Session::logClosed, this, &DoctorButton::forget);
  connect(&session_->document(), &Document::rigChanged, this, &DoctorButton::forget);
  connect(session_, &Session::doctorAsked, this, &QPushButton::click);
  connect(this, &QPushButton::clicked, this, [this] {
    dialog_->show();
    dialog_->raise();
    if (!examined_) examineLog();
  });
}

void DoctorButton::showState(const QString& title, const QString& headline, const char* role) {
  setText(title);
  setRole(this, role);
  headline_->setText(headline);
  setRole(headline_, role);
  poller_.stop();
  stage_->hide();
  progress_->hide();
}

void DoctorButton::forget() {
  worker_.cancel();
  session_->setExamination(nullptr);
  if (!session_->log()) {
    delay_.stop();
    dialog_->hide();
    hide();
    return;
  }
  examined_ = false;
  if (QWidget* old = list_->takeWidget()) old->deleteLater();
  checks_->showChecks({});
  showState("Doctor", "Checking the log and the rig against each other…", "");
  show();
  if (isExaminedUnasked(session_->log()->index()) || dialog_->isVisible()) {
    delay_.start();
  } else {
    delay_.stop();
  }
}

void DoctorButton::examineLog() {
  delay_.stop();
  examined_ = true;
  setText("Doctor: checking…");
  quick_ = std::make_shared<QuickResult>();
  worker_.runLong(
      [this, log = session_->log(), rig = session_->document().rig(), quick = quick_,
       selection = session_->options().selection](const Progress& progress) -> Background::Finish {
        const auto leave = [&quick](const Examination& so_far) {
          const std::scoped_lock lock(quick->mutex);
          quick->unshown = so_far;
        };
        return [this, log, selection,
                examined = examine(log, rig, selection, Executor(1), progress, leave)] {
          if (log != session_->log()) return;
          const DoctorOutcome outcome = outcomeOf(session_->project(), examined, selection);
          session_->document().record([&](Project& project) {
            if (Recording* recording = project.findRecording(session_->recordingId()))
              recording->doctor = outcome;
          });
          session_->setExamination(std::make_shared<const Examination>(examined));
          showLists(examined);
          showVerdict(examined);
        };
      });
  showProgress();
  poller_.start(100);
}

void DoctorButton::showProgress() {
  const auto [stage, share] = worker_.lastProgress();
  stage_->setText(qt(stage.empty() ? "Starting" : stage) + "…");
  progress_->setValue(static_cast<int>(100.0 * share));
  stage_->show();
  progress_->show();
  const std::scoped_lock lock(quick_->mutex);
  if (const std::optional<Examination> so_far = std::exchange(quick_->unshown, {})) {
    showLists(*so_far);
    if (const Severity worst = worstSeverity(so_far->findings); worst != Severity::kNote)
      setRole(this, severityRole(worst));
  }
}

void DoctorButton::showLists(const Examination& examined) {
  auto* content = new QWidget;
  QBoxLayout* column = makeColumn(content, 0, 0);
  column->setContentsMargins(0, 0, 8, 0);
  auto* rows = new FindingList(std::bind_front(&DoctorButton::applyFix, this));
  column->addWidget(rows);
  column->addStretch(1);
  rows->showFindings(examined.findings);
  list_->setWidget(content);
  // What a short list does not need goes to the checks.
  constexpr int kMarginsPx = 48;
  if (content->hasHeightForWidth())
    list_->setMaximumHeight(content->heightForWidth(dialog_->width() - kMarginsPx) + 8);
  list_->setVisible(!examined.findings.empty());
  checks_->showChecks(examined.checks);
}

void DoctorButton::showVerdict(const Examination& examined) {
  const Findings& findings = examined.findings;

  const Severity worst = worstSeverity(findings);
  if (worst == Severity::kNote) {
    const bool whole = leftNothingUnchecked(examined.checks);
    showState(whole ? "Doctor: all clear" : "Doctor: partly checked",
              whole ? "Every check has passed." : "Nothing is wrong in what could be checked.",
              whole ? "good" : "");
    return;
  }
  const auto count = std::ranges::count(findings, worst, &Finding::severity);
  showState(
      QString("Doctor: %1 %2%3").arg(count).arg(qt(kSeverityNames[worst]), count == 1 ? "" : "s"),
      worst == Severity::kError ? "Do not fly like this." : "Mind these warnings before you fly.",
      severityRole(worst));
}

void DoctorButton::applyFix(const RigFix& fix) {
  try {
    session_->document().edit(
        qt(fix.label), [&](Project& project) { project.mendRig(fix, *session_->recording()); });
  } catch (const std::exception& error) {
    showState(text(), sentence(error.what()), "error");
  }
}

}  // namespace boresight::ui
