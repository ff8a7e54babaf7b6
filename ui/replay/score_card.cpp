#include "ui/replay/score_card.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {

ScoreCard::ScoreCard(Session& session)
    : session_(&session),
      headline_(makeLabel({}, "figure")),
      details_(makeLabel({}, "muted")),
      state_(makeLabel()),
      progress_(new QProgressBar) {
  headline_->setObjectName("score");
  headline_->setToolTip(
      "Absolute trajectory error: the RMSE of position against the ground truth, after an SE(3) "
      "alignment");
  details_->setObjectName("score_details");
  details_->setToolTip(
      plainTip("The last line is of the output EKF's path: its own error, and the most that a "
               "correction moves it "
               "from one IMU sample to the next."));
  state_->setObjectName("score_state");
  progress_->setTextVisible(false);
  progress_->setFixedHeight(4);
  QBoxLayout* column = makeColumn(this, 4, 3);
  for (QWidget* widget : std::initializer_list<QWidget*>{headline_, details_, state_, progress_}) {
    widget->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    column->addWidget(widget);
  }
  connect(session_, &Session::analysisChanged, this, &ScoreCard::refresh);
  connect(&session_->document(), &Document::paramsChanged, this, &ScoreCard::refresh);
  connect(session_, &Session::logOpened, this,
          [this] { final_ate_m_ = earlier_ate_m_ = std::nullopt; });
}

void ScoreCard::refresh() {
  const Analysis* analysis = session_->analysis().get();
  if (analysis == nullptr) return;
  const bool is_final = analysis->isFinal() && session_->replay()->finished();
  const std::optional<Metrics>& metrics = analysis->metrics;
  if (!is_final && final_ate_m_) earlier_ate_m_ = std::exchange(final_ate_m_, std::nullopt);
  if (is_final && metrics) final_ate_m_ = metrics->ate_m.rmse;

  QString details = QString("%1 poses, %2 ms per frame\n")
                        .arg(analysis->estimate.size())
                        .arg(analysis->ms_per_frame, 0, 'f', 1);
  if (metrics) {
    headline_->setText("ATE  " + (earlier_ate_m_ ? formatLength(*earlier_ate_m_) + " → " : "") +
                       formatLength(metrics->ate_m.rmse));
    details +=
        QString("Path %1, final drift %2")
            .arg(formatLength(metrics->reference_length_m), formatLength(metrics->final_drift_m));
  } else if (analysis->estimate.empty()) {
    headline_->setText(is_final ? "No poses" : "No poses yet");
  } else {
    headline_->setText("No ground truth");
    details += QString("Ends %1 from its start")
                   .arg(formatLength((analysis->estimate.back().world_from_body.translation -
                                      analysis->estimate.front().world_from_body.translation)
                                         .norm()));
  }
  details += "\n";
  if (!analysis->output.empty()) {
    const std::optional<Metrics>& output = analysis->output_metrics;
    details += QString("EKF: %1steps to %2 mm")
                   .arg(output ? "ATE " + formatLength(output->ate_m.rmse) + ", " : "")
                   .arg(1e3 * analysis->largest_output_step_m, 0, 'f', 2);
  }
  details_->setText(details);
  const int percent =
      is_final || !analysis->isFinal()
          ? static_cast<int>(100 * analysis->final_frames / analysis->seconds.size())
          : 0;
  const QString origin = session_->log()->index().simulated ? " (simulated)" : "";
  state_->setText((is_final ? "Final" : QString("Preview, %1% final").arg(percent)) + origin);
  setRole(state_, is_final ? "good" : "warning");
  progress_->setValue(percent);
}

}  // namespace boresight::ui
