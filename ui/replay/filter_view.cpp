#include "ui/replay/filter_view.h"

#include "io/exchange/filter_header.h"
#include "io/log/stream_choice.h"
#include "ui/widgets/controls.h"
#include "workbench/vibration/imu_stress.h"

namespace boresight::ui {
namespace {

constexpr std::size_t kSpectrogramPanel = 1;
constexpr int kFilterFigures = 5;

}  // namespace

FilterView::FilterView(Session& session, Player& player, FileActions& files)
    : session_(&session),
      player_(&player),
      channel_(
          makeChoice("filter_channel", {"Gyroscope x", "Gyroscope y", "Gyroscope z",
                                        "Accelerometer x", "Accelerometer y", "Accelerometer z"})),
      propose_(makeButton(
          "filter_propose", "Propose a filter", [this] { propose(); }, "primary")),
      export_(makeButton("filter_export", "Export as C…",
                         [this, &files] {
                           files.saveAs("Export the filter as a C header", "imu_filter.h",
                                        formatFilterHeader(shown_.design.value()));
                         })),
      message_(makeParagraph()),
      worker_([this](const QString& message) {
        showDrawing({});
        say(sentence(message), "error");
      }) {
  channel_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  channel_->setToolTip(
      plainTip("The spectra add up the sensor's three axes; the signal is of the one chosen."));
  message_->setObjectName("filter_message");
  message_->setMinimumHeight(2 * fontMetrics().lineSpacing() + 2);
  QBoxLayout* controls = makeRow({channel_, propose_, export_, message_}, 8);
  controls->setStretch(3, 1);

  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(2);
  for (int i = 0; i < std::ssize(panels_); ++i) {
    const Panel& panel = panels_.at(i) = {makeLabel({}, "heading"),
                                          new FigureView(QString("filter_chart_%1").arg(i))};
    panel.title->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    grid->addWidget(panel.title, 2 * (i / 2), i % 2);
    grid->addWidget(panel.figure, 2 * (i / 2) + 1, i % 2);
  }
  panels_[kSpectrogramPanel].figure->setToolTip("Click to see the signal at that time");
  panels_[kSpectrogramPanel].figure->clicked = [this](const Vector2d& position) {
    seekTo(position);
  };
  QBoxLayout* column = makeColumn(this, 4, 8);
  column->addLayout(controls);
  column->addLayout(makeFigures());
  column->addLayout(grid, 1);

  connect(channel_, &QComboBox::activated, this, &FilterView::refresh);
  connect(session_, &Session::replayChanged, this, &FilterView::refresh);
  connect(&session_->document(), &Document::paramsChanged, this, &FilterView::refresh);
  connect(player_, &Player::picturesChanged, this, &FilterView::refresh);
}

QLayout* FilterView::makeFigures() {
  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(0);
  for (int i = 0; i < kFilterFigures; ++i) {
    const auto& [heading, value] =
        figures_.emplace_back(makeLabel({}, "muted"), makeLabel({}, "heading"));
    value->setObjectName(QString("filter_figure_%1").arg(i));
    for (QLabel* label : {heading, value})
      label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    grid->addWidget(heading, 0, i);
    grid->addWidget(value, 1, i);
    grid->setColumnStretch(i, std::array{2, 2, 3, 5, 5}.at(i));
  }
  return grid;
}

void FilterView::say(const QString& message, const char* role) {
  message_->setText(message);
  message_->setToolTip(plainTip(message));
  setRole(message_, role);
}

void FilterView::refresh() {
  if (!isVisible() || !session_->log()) return;
  if (const std::string topic = session_->document().rig().imu.value_or(Imu{}).topic;
      log_ != session_->log() || imu_topic_ != topic) {
    log_ = session_->log();
    imu_topic_ = topic;
    worker_.cancel();
    showDrawing({});
    shown_time_.reset();
    say("Measuring the spectrum…", "muted");
  }
  const Playback* playback = session_->playback().get();
  std::optional<Nanoseconds> origin;
  if (playback != nullptr) origin = playback->frameTime(0) - fromSeconds(playback->frameSeconds(0));
  worker_.run([this, log = bindStreams(log_, session_->document().rig()),
               spectrum = shown_.spectrum, stress = shown_.stress, origin,
               time = playback != nullptr ? playback->frameTime(player_->frame()) : shown_time_,
               params = session_->document().params().prefilter,
               channel = channel_->currentIndex()]() -> Background::Finish {
    Drawing drawing{spectrum ? spectrum
                             : std::make_shared<const ImuSpectrum>(measureSpectrum(*log))};
    drawing.stress = spectrum ? stress : measureStress(*log).findings;
    const ImuSpectrum& measured = *drawing.spectrum;
    try {
      drawing.design = designFilter(params, measured.rate_hz);
    } catch (const Error& error) {
      drawing.refusal = error.what();
    }
    const FilterDesign design = drawing.design.value_or(FilterDesign{measured.rate_hz});
    const auto sensor = static_cast<ImuSensor>(channel / 3);
    const Nanoseconds zero = origin.value_or(measured.first);
    const Nanoseconds at = time.value_or(std::midpoint(measured.first, measured.last));
    drawing.charts = {
        spectrumChart(measured, sensor, design),
        spectrogramChart(measured, sensor, design, zero, at), aliasChart(measured, sensor, design),
        signalChart(*log, sensor, channel % 3, design, params.remove_delay, zero, at)};
    drawing.figures = filterFigures(measured, design);
    return [this, drawing] { showDrawing(drawing); };
  });
}

void FilterView::showDrawing(const Drawing& drawing) {
  shown_ = drawing;
  propose_->setEnabled(drawing.spectrum != nullptr);
  export_->setEnabled(drawing.design.has_value());
  for (std::size_t i = 0; i < figures_.size(); ++i) {
    figures_[i].first->setText(drawing.spectrum ? qt(drawing.figures.headings.at(i)) : "");
    figures_[i].second->setText(drawing.design ? qt(drawing.figures.rows.at(0).at(i)) : "–");
  }
  for (std::size_t i = 0; i < panels_.size(); ++i) {
    panels_[i].title->setText(qt(drawing.charts[i].title));
    panels_[i].figure->setData([chart = drawing.charts[i]] { return chartData(chart); });
    panels_[i].figure->setFigure(
        [chart = drawing.charts[i], plot = i == kSpectrogramPanel ? spectrogram_area_ : nullptr](
            Canvas& canvas, const Area& area) {
          const Area drawn = chart.curves.empty() ? Area() : drawChart(canvas, area, chart);
          if (plot) *plot = drawn;
        });
  }
  const bool proposed = proposal_ && proposal_->params == session_->document().params().prefilter;
  if (!drawing.refusal.isEmpty()) {
    say(drawing.refusal, "error");
  } else if (!drawing.stress.empty()) {
    QStringList lines;
    if (proposed) lines << qt(proposal_->reason);
    for (const Finding& finding : drawing.stress) lines << qt(finding.message);
    say(lines.join(' '), "warning");
  } else if (proposed) {
    say(qt(proposal_->reason), "good");
  } else {
    say(drawing.design && drawing.design->changesNothing()
            ? "No filter is set. Choose one at the right, or have one proposed."
            : "",
        "muted");
  }
}

void FilterView::propose() {
  Document& document = session_->document();
  Params params = document.params();
  try {
    params.prefilter = proposal_.emplace(proposeFilter(*shown_.spectrum, params.prefilter)).params;
  } catch (const Error& error) {
    say(error.what(), "error");
    return;
  }
  document.endEdit();
  document.setParams(params, "Propose a filter");
  document.endEdit();
  refresh();
}

void FilterView::seekTo(const Vector2d& position) {
  if (!shown_.spectrum || !spectrogram_area_->contains(position)) return;
  const double share =
      (position.x() - spectrogram_area_->min().x()) / spectrogram_area_->sizes().x();
  const Nanoseconds time =
      shown_.spectrum->first +
      fromSeconds(share * toSeconds(shown_.spectrum->last - shown_.spectrum->first));
  shown_time_ = time;
  if (session_->playback()) player_->seek(session_->playback()->seconds(time));
  refresh();
}

}  // namespace boresight::ui
