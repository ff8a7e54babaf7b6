#include "ui/replay/tuning/tune_view.h"

#include "ui/widgets/controls.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/tune/tune_presentation.h"

namespace boresight::ui {
namespace {

constexpr const char* kSearchIntroduction =
    "Tick the parameters to search for the least error. The search starts from the settings at the "
    "right, and checks its result on flight that it has not seen.";

}  // namespace

TuneView::TuneView(Session& session, FileActions& files)
    : session_(&session),
      form_(new SearchForm(files)),
      start_(makeButton(
          "search_start", {}, [this] { toggle(); }, "primary")),
      progress_(makeProgressBar()),
      verdict_(makeParagraph()),
      doubt_(makeParagraph()),
      ask_doctor_(makeButton("search_doctor", {}, [this] { Q_EMIT session_->doctorAsked(); })),
      chart_(new ChartView("search_front")),
      front_(new TableView("search_table")),
      settings_(new TableView("search_settings")),
      apply_(makeButton("search_apply", {}, [this] { apply(); })) {
  verdict_->setObjectName("search_verdict");
  doubt_->setObjectName("search_doubt");
  verdict_->setMinimumHeight(3 * fontMetrics().lineSpacing());
  verdict_->setAlignment(Qt::AlignTop);
  chart_->when_empty = "The trials will show here";
  front_->setSelectionMode(QAbstractItemView::SingleSelection);
  front_->setSelectionBehavior(QAbstractItemView::SelectRows);
  front_->setToolTip(
      "The trials that no other beats in both error and cost. Choose one to see its settings.");
  for (TableView* table : {front_, settings_})
    table->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);

  auto* left = new QWidget;
  left->setFixedWidth(38 * fontMetrics().averageCharWidth());
  QBoxLayout* controls = makeColumn(left, 4, 6);
  controls->addWidget(form_, 1);
  controls->addWidget(start_);
  controls->addWidget(progress_);
  auto* right = new QWidget;
  QBoxLayout* results = makeColumn(right, 4, 6);
  QBoxLayout* doubt_row = makeRow({doubt_, ask_doctor_});
  doubt_row->setStretch(0, 1);
  results->addLayout(doubt_row);
  results->addWidget(verdict_);
  results->addWidget(chart_, 58);
  results->addLayout(makeRow({front_, settings_}, 14), 42);
  results->addWidget(apply_, 0, Qt::AlignRight);
  setLayout(makeRow({left, right}));

  connect(&job_, &SearchJob::changed, this, &TuneView::refresh);
  connect(&job_, &SearchJob::failed, this, [this](const QString& message) {
    verdict_->setText(
        sentence(message).replace("(--reference loop)", "(Closed loop, at the bottom right)"));
    setRole(verdict_, "error");
  });
  connect(session_, &Session::logOpened, &job_, &SearchJob::forget);
  connect(session_, &Session::logClosed, &job_, &SearchJob::forget);
  // The trials of another rig say nothing of this one. They stay in the cache, in case it returns.
  connect(&session_->document(), &Document::rigChanged, &job_, &SearchJob::forget);
  connect(front_, &QTableWidget::currentCellChanged, this, &TuneView::showChoice);
  connect(session_, &Session::examinationChanged, this, &TuneView::showDoubt);
  showResult();
  showDoubt();
  refresh();
}

void TuneView::showDoubt() {
  const CalibrationState calibration = calibrationStateOf(session_->examination().get());
  const std::optional<Finding> doubt = doubtOfSearch(calibration);
  doubt_->setVisible(doubt.has_value());
  ask_doctor_->setVisible(doubt.has_value());
  if (!doubt) return;
  const bool faulty = calibration == CalibrationState::kFaulty;
  doubt_->setText(qt(doubt->message));
  setRole(doubt_, faulty ? "warning" : "muted");
  ask_doctor_->setText(faulty ? "See why" : "Ask the doctor");
}

void TuneView::toggle() {
  if (job_.running()) {
    job_.stop();
  } else if (const TunePlan plan = form_->plan(); plan.axes.empty()) {
    verdict_->setText("Tick at least one parameter.");
    setRole(verdict_, "error");
  } else {
    job_.start(*session_, plan, form_->furtherLogs());
  }
}

void TuneView::refresh() {
  const SearchJob::State state = job_.state();
  if (std::exchange(shown_, state).result != state.result) showResult();
  form_->setEnabled(!job_.running());
  const bool cut_short = !state.last_progress.stage.empty() && state.last_progress.share < 1.0;
  const char* idle = cut_short ? "Resume" : "Search";
  start_->setText(job_.running() ? "Stop" : idle);
  progress_->setValue(qRound(100.0 * state.last_progress.share));

  Finding verdict{Severity::kNote, {}, kSearchIntroduction};
  if (state.result) verdict = judgeSearch(*state.plan, *state.result);
  if (job_.running())
    verdict.message =
        (state.last_progress.stage.empty() ? "Opening the logs" : state.last_progress.stage) + "…";
  verdict_->setText(qt(verdict.message));
  const char* good =
      state.result && verdict.severity == Severity::kNote ? "good" : severityRole(verdict.severity);
  setRole(verdict_, job_.running() ? "" : good);
}

void TuneView::showResult() {
  const std::shared_ptr<const TuneResult> result = shown_.result;
  for (QWidget* widget : std::initializer_list<QWidget*>{front_, settings_, apply_})
    widget->setVisible(result != nullptr);
  if (!result) {
    chart_->setChart({});
    return;
  }
  chart_->setChart(frontChart(*shown_.plan, *result),
                   [plan = shown_.plan, result] { return trialData(*plan, *result); });
  front_->setTable(frontTable(*result));
  const std::vector<std::size_t> trials = shownTrials(*result);
  front_->setCurrentCell(
      static_cast<int>(std::ranges::find(trials, result->best.value_or(0)) - trials.begin()), 0);
  showChoice();
}

std::size_t TuneView::chosenTrial() const {
  const std::vector<std::size_t> trials = shownTrials(*shown_.result);
  return trials.at(std::clamp<std::ptrdiff_t>(front_->currentRow(), 0, std::ssize(trials) - 1));
}

void TuneView::showChoice() {
  if (!shown_.result) return;
  settings_->setTable(settingsTable(*shown_.plan, *shown_.result, chosenTrial()));
  apply_->setText(QString("Use the settings of trial %1").arg(chosenTrial()));
}

// Only the searched parameters are set, so other edits made during the search are kept.
void TuneView::apply() {
  Params params = session_->document().params();
  for (const SearchAxis& axis : shown_.plan->axes)
    axis.param->set(params, axis.param->get(shown_.result->trials[chosenTrial()].params));
  session_->document().replaceParams(params, QString("Use trial %1").arg(chosenTrial()));
}

}  // namespace boresight::ui
