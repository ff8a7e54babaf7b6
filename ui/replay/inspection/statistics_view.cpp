#include "ui/replay/inspection/statistics_view.h"

#include <QGridLayout>

#include "core/params/declarations.h"
#include "ui/widgets/controls.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/report/flight_charts.h"

namespace boresight::ui {

StatisticsView::StatisticsView(Session& session)
    : session_(&session),
      grid_(new QGridLayout(this)),
      prediction_(new ChartView("prediction_histogram")),
      stages_(new ChartView("stage_times")) {
  grid_->setContentsMargins(4, 4, 4, 0);
  grid_->setHorizontalSpacing(14);
  grid_->addWidget(prediction_, 0, 0);
  grid_->addWidget(stages_, 0, 1);
  grid_->setRowStretch(0, 1);
  for (int column = 0; column < 2; ++column) grid_->setColumnStretch(column, 1);
  connect(session_, &Session::analysisChanged, this, &StatisticsView::refresh);
  connect(session_, &Session::examinationChanged, this, &StatisticsView::refresh);
  connect(&session_->document(), &Document::paramsChanged, this, &StatisticsView::refresh);
}

void StatisticsView::addNoiseCell(std::size_t number) {
  const QString name = qt(session_->analysis()->consistency.verdicts()[number].source);
  const NoiseCell cell{
      name.toStdString(), makeLabel(),
      makeButton(
          "apply_" + name, {},
          [this, number] {
            const NoiseVerdict verdict = session_->analysis()->consistency.verdicts()[number];
            session_->document().replaceParams(verdict.applied(session_->document().params()),
                                               "Raise " + qt(verdict.parameter));
          }),
      makeButton("ask_doctor_" + name, {}, [this] { Q_EMIT session_->doctorAsked(); }),
      new ChartView(name + "_innovations")};
  cell.advice->setObjectName("advice_" + name);
  cell.advice->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  cell.advice->setMinimumHeight(cell.apply->sizeHint().height());
  cell.advice->setToolTip(
      plainTip("Too low a noise makes the estimator trust a sensor more than it should. Too high a "
               "noise is safe, and allows for errors that last."));
  auto* box = new QWidget;
  QBoxLayout* column = makeColumn(box, 0, 0);
  QBoxLayout* row = makeRow({cell.advice, cell.apply, cell.ask});
  row->setStretch(0, 1);
  column->addWidget(cell.chart, 1);
  column->addLayout(row);
  const auto place = static_cast<int>(number);
  grid_->addWidget(box, 1 + place / 2, place % 2);
  grid_->setRowStretch(1 + place / 2, 1);
  noises_.push_back(cell);
}

void StatisticsView::refresh() {
  const std::shared_ptr<const Analysis> analysis = session_->analysis();
  if (!analysis || !isVisible()) return;
  prediction_->setChart(predictionHistogram(*analysis));
  stages_->setChart(stageChart(*analysis));
  const std::vector<NoiseVerdict> verdicts = analysis->consistency.verdicts();
  const CalibrationState calibration = calibrationStateOf(session_->examination().get());
  // Each back end has noises of its own.
  if (!std::ranges::equal(noises_, verdicts, {}, &NoiseCell::source, &NoiseVerdict::source)) {
    for (const NoiseCell& cell : std::exchange(noises_, {})) delete cell.chart->parentWidget();
    grid_->setRowStretch(2, 0);
  }
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (i == noises_.size()) addNoiseCell(i);
    const NoiseVerdict& verdict = verdicts[i];
    const auto& [source, advice, apply, ask, chart] = noises_[i];
    chart->setChart(verdictChart(*analysis, verdict));
    advice->setText(qt(noiseHeadline(verdict, calibration)) +
                    (verdict.fit == NoiseFit::kTooHigh ? ", which is safe" : ""));
    setRole(advice, std::array{"muted", "good", "warning", "muted"}.at(
                        static_cast<std::size_t>(verdict.fit)));
    const ParamDeclaration& param = findParam(verdict.parameter);
    apply->setText(QString("Set it to %1 %2")
                       .arg(param.get(verdict.applied(session_->document().params())))
                       .arg(prettyUnit(param.unit)));
    apply->setToolTip(qt(param.key));
    const bool too_low = verdict.fit == NoiseFit::kTooLow && session_->analysisIsFinal();
    apply->setVisible(too_low && calibration == CalibrationState::kSound);
    ask->setText(calibration == CalibrationState::kFaulty ? "See why" : "Ask the doctor");
    ask->setToolTip(plainTip(qt(noiseRemedy(verdict, calibration))));
    ask->setVisible(too_low && calibration != CalibrationState::kSound);
  }
}

}  // namespace boresight::ui
