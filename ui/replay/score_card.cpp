#include "ui/replay/score_card.h"

#include <algorithm>

#include "ui/widgets/controls.h"
#include "workbench/doctor/flight_advice.h"

namespace boresight::ui {
namespace {

/// `earlier_error_m` is what the score card compares this run's error with.
QString describePath(const Analysis& analysis, std::optional<double> earlier_error_m) {
  if (const std::optional<FlightScore>& score = analysis.score) {
    if (score->reference == ReferenceKind::kBatch) {
      const bool too_close =
          earlier_error_m && std::max(score->error_m, *earlier_error_m) <
                                 kRankedFromDeviations * score->reference_deviation_m;
      return QString(too_close ? "Cannot rank: the estimate is ±%1" : "Reference: an estimate, ±%1")
          .arg(formatLength(score->reference_deviation_m));
    }
    if (const std::optional<Metrics>& metrics = score->metrics)
      return QString("Path %1, final drift %2")
          .arg(formatLength(metrics->reference_length_m), formatLength(metrics->final_drift_m));
    return QString("%1% of a path of %2")
        .arg(100.0 * score->error_m / std::max(score->path_m, 1e-9), 0, 'f', 2)
        .arg(formatLength(score->path_m));
  }
  if (analysis.estimate.empty()) return {};
  return QString("Ends %1 from its start")
      .arg(formatLength((analysis.estimate.back().world_from_body.translation -
                         analysis.estimate.front().world_from_body.translation)
                            .norm()));
}

QString describeOutput(const Analysis& analysis) {
  if (analysis.loops && !analysis.loops->loops.empty()) {
    const std::optional<FlightScore>& score = analysis.corrected_score;
    const std::size_t loops = analysis.loops->loops.size();
    return QString("Corrected by %1 loop%2%3")
        .arg(loops)
        .arg(loops == 1 ? "" : "s", score ? ": " + formatLength(score->error_m) : "");
  }
  if (analysis.output.empty()) return {};
  const std::optional<FlightScore>& score = analysis.output_score;
  return QString("EKF: %1steps to %2 mm")
      .arg(score ? QString("%1 %2, ").arg(score->reference == ReferenceKind::kLoop ? "gap" : "ATE",
                                          formatLength(score->error_m))
                 : "")
      .arg(1e3 * analysis.largest_output_step_m, 0, 'f', 2);
}

}  // namespace

ScoreCard::ScoreCard(Session& session)
    : session_(&session),
      headline_(makeLabel({}, "figure")),
      details_(makeLabel({}, "muted")),
      state_(makeLabel()),
      consistency_(makeLabel()),
      reference_(makeChoice("reference", {})),
      progress_(makeProgressBar()) {
  headline_->setObjectName("score");
  headline_->setToolTip(plainTip(
      "ATE is the absolute trajectory error: the RMSE of position after the path is aligned with "
      "its reference. The loop gap is the distance from the first pose to the last."));
  details_->setObjectName("score_details");
  details_->setToolTip(
      plainTip("The time per frame is the estimator's CPU time on one thread. The last line is of "
               "the output EKF's path: its own error, and the most that a "
               "correction moves it from one IMU sample to the next. Once a loop has closed, it is "
               "of the corrected path."));
  state_->setObjectName("score_state");
  consistency_->setObjectName("score_consistency");
  reference_->setToolTip(
      plainTip("What the flight is scored against. The batch estimate solves the whole log at "
               "once, with settings of its own. "
               "Choose 'Closed loop' if it ended where it began."));
  reference_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  reference_->setFocusPolicy(Qt::TabFocus);
  for (QLabel* label : {headline_, details_, consistency_, state_})
    label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  QBoxLayout* column = makeColumn(this, 4, 3);
  for (QLabel* label : {headline_, details_, consistency_}) column->addWidget(label);
  QBoxLayout* row = makeRow({state_, reference_}, 2);
  row->setStretch(0, 1);
  column->addLayout(row);
  column->addWidget(progress_);

  connect(session_, &Session::analysisChanged, this, &ScoreCard::refresh);
  connect(&session_->document(), &Document::paramsChanged, this, &ScoreCard::refresh);
  connect(session_, &Session::examinationChanged, this, &ScoreCard::refresh);
  connect(session_, &Session::logOpened, this, &ScoreCard::listReferences);
  connect(reference_, &QComboBox::activated, this, [this] {
    final_error_m_ = earlier_error_m_ = std::nullopt;
    session_->setReference(static_cast<ReferenceKind>(reference_->currentData().toInt()));
    refresh();
  });
}

void ScoreCard::listReferences() {
  final_error_m_ = earlier_error_m_ = std::nullopt;
  reference_->clear();
  const LogIndex& index = session_->log()->index();
  const auto offer = [this](const char* name, ReferenceKind kind) {
    reference_->addItem(name, static_cast<int>(kind));
  };
  if (index.find(StreamKind::kGroundTruth) != nullptr) offer("Ground truth", ReferenceKind::kTruth);
  if (index.find(StreamKind::kGnss) != nullptr) offer("GPS", ReferenceKind::kGps);
  if (index.find(StreamKind::kImu) != nullptr) offer("Batch estimate", ReferenceKind::kBatch);
  offer("No reference", ReferenceKind::kNone);
  offer("Closed loop", ReferenceKind::kLoop);
  reference_->setCurrentIndex(
      std::max(0, reference_->findData(static_cast<int>(session_->reference()))));
}

void ScoreCard::showConsistency(const Analysis& analysis) {
  const std::vector<NoiseVerdict> verdicts = analysis.consistency.verdicts();
  const NoiseVerdict* worst = nullptr;
  const CalibrationState calibration = calibrationStateOf(session_->examination().get());
  QStringList all;
  for (const NoiseVerdict& verdict : verdicts) {
    all << qt(noiseHeadline(verdict, calibration) + ". " + noiseRemedy(verdict, calibration));
    if (verdict.fit == NoiseFit::kTooLow && (worst == nullptr || verdict.factor > worst->factor))
      worst = &verdict;
  }
  const bool known = std::ranges::any_of(verdicts, [](const NoiseVerdict& verdict) {
    return verdict.fit != NoiseFit::kUnknown && verdict.source != "output_ekf";
  });
  const bool inertial = !analysis.output.empty() || analysis.estimate.empty();
  const QString calm =
      known ? "No noise setting looks too low" : "Too little flight to judge the noise";
  consistency_->setText(worst != nullptr ? qt(noiseHeadline(*worst, calibration)) : calm);
  if (!inertial) consistency_->setText("No IMU is used");
  setRole(consistency_, worst != nullptr ? "warning" : "muted");
  consistency_->setToolTip(plainTip(all.join('\n') + "\nThe Statistics view has the innovations."));
}

void ScoreCard::refresh() {
  const Analysis* analysis = session_->analysis().get();
  if (analysis == nullptr) return;
  const bool is_final = session_->analysisIsFinal();
  const std::optional<FlightScore>& score = analysis->score;
  if (!is_final && final_error_m_) earlier_error_m_ = std::exchange(final_error_m_, std::nullopt);
  if (is_final && score) final_error_m_ = score->error_m;

  if (score) {
    headline_->setText(QString("%1  %2%3")
                           .arg(score->reference == ReferenceKind::kLoop ? "Gap" : "ATE",
                                earlier_error_m_ ? formatLength(*earlier_error_m_) + " → " : "",
                                formatLength(score->error_m)));
  } else if (analysis->estimate.empty()) {
    headline_->setText(is_final ? "No poses" : "No poses yet");
  } else {
    headline_->setText(session_->solvingReference() ? "Solving a reference…" : "Not scored");
  }
  state_->setToolTip(
      session_->referenceProblem().isEmpty() ? "" : plainTip(session_->referenceProblem()));
  if (is_final && session_->reference() == ReferenceKind::kAuto && !session_->solvingReference())
    reference_->setCurrentIndex(
        std::max(0, reference_->findData(static_cast<int>(analysis->reference.kind))));
  details_->setText(QString("%1 poses, %2 ms of CPU per frame\n%3\n%4")
                        .arg(analysis->estimate.size())
                        .arg(analysis->msPerFrame(), 0, 'f', 1)
                        .arg(describePath(*analysis, earlier_error_m_), describeOutput(*analysis)));
  showConsistency(*analysis);

  const int percent =
      is_final || !analysis->isFinal()
          ? static_cast<int>(100 * analysis->final_frames / analysis->seconds.size())
          : 0;
  const QString origin = session_->log()->index().simulated ? " (simulated)" : "";
  state_->setText((is_final ? "Final" : QString("Preview %1%").arg(percent)) + origin);
  setRole(state_, is_final ? "good" : "warning");
  progress_->setValue(percent);
}

}  // namespace boresight::ui
