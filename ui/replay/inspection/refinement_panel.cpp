#include "ui/replay/inspection/refinement_panel.h"

#include <QEvent>
#include <QHeaderView>

#include "core/rig/rig_file.h"
#include "core/text/strings.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"
#include "workbench/analysis/refinement_plots.h"

namespace boresight::ui {

RefinementPanel::RefinementPanel(Session& session,
                                 std::function<void(const std::string&)> show_plot)
    : session_(&session),
      cameras_(makeChoice("refined_camera", {})),
      apply_(makeButton("apply_refined", "Apply to the rig", [this] { apply(); })),
      table_(new TableView("refined_values")),
      note_(makeParagraph({}, "muted")) {
  note_->setObjectName("refined_note");
  cameras_->setFocusPolicy(Qt::TabFocus);
  apply_->setFocusPolicy(Qt::TabFocus);
  table_->verticalHeader()->setMinimumSectionSize(1);
  table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
  table_->setToolTip(plainTip(
      "Each value at the end of the flight, its change from the rig's, and its standard deviation. "
      "One that was not observed has not been checked. Click a row for "
      "its plot."));
  QBoxLayout* column = makeColumn(this, 4, 4);
  column->addLayout(makeRow({cameras_, nullptr, apply_}));
  column->addWidget(table_);
  column->addWidget(note_);
  column->addStretch(1);
  connect(session_, &Session::replayChanged, this, &RefinementPanel::listCameras);
  // Another flight may refine the same rig further.
  connect(session_, &Session::logOpened, this, [this] {
    applied_.clear();
    camera_chosen_ = false;
  });
  connect(session_, &Session::analysisChanged, this, &RefinementPanel::refresh);
  connect(&session.document(), &Document::rigChanged, this, &RefinementPanel::refresh);
  connect(&session.document(), &Document::paramsChanged, this, &RefinementPanel::refresh);
  connect(cameras_, &QComboBox::activated, this, [this] {
    camera_chosen_ = true;
    refresh();
  });
  connect(table_, &QTableWidget::cellClicked, this, [plot = std::move(show_plot)](int row) {
    plot(refinementPlotKey(kCameraValues.at(row)));
  });
}

void RefinementPanel::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) refresh();
}

void RefinementPanel::listCameras() {
  const QString chosen = cameras_->currentText();
  cameras_->clear();
  if (!session_->playback()) return;
  for (const std::string& name : session_->playback()->rig().cameraNames())
    cameras_->addItem(cameraIcon(cameras_->count()), qt(name));
  cameras_->setCurrentIndex(std::max(0, cameras_->findText(chosen)));
}

QString RefinementPanel::obstacle() const {
  if (!session_->document().params().calibration.enabled)
    return "Nothing is refined while 'Calibrate in flight' is switched off.";
  if (session_->document().params().stages.backend != BackendKind::kSmoother)
    return "Stereo odometry refines nothing. That takes the smoother.";
  if (formatRig(session_->document().rig()) == applied_)
    return "The rig has this flight's values, and the replay now starts from them.";
  if (!session_->analysisIsFinal())
    return "The values can be applied once the replay has finished.";
  const Refinements& refined = session_->analysis()->refined;
  if (!anyRefined(refined))
    return "Nothing was refined. That takes a flight on which the smoother has started.";
  if (!anyObserved(refined))
    return "No value was observed. That takes brisk turns about more than one axis, on which the "
           "cameras and the IMU agree.";
  return {};
}

void RefinementPanel::refresh() {
  const Analysis* analysis = session_->analysis().get();
  if (analysis == nullptr || !isVisible()) return;
  const QString why_not = obstacle();
  const Rig& played = session_->playback()->rig();
  apply_->setEnabled(why_not.isEmpty());
  const QString offer = played.cameras.size() < session_->document().rig().cameras.size()
                            ? "Applying changes only the cameras that are played."
                            : "Click a value for its plot.";
  // Select the first camera whose calibration has moved, unless the user has chosen one.
  std::vector<std::string> moved;
  for (std::size_t i = 0; i < analysis->refined.size(); ++i) {
    const std::optional<RefinedCamera>& found = analysis->refined[i];
    if (!found || std::ranges::count(found->moved.items, true) == 0) continue;
    if (moved.empty() && !camera_chosen_) cameras_->setCurrentIndex(static_cast<int>(i));
    moved.push_back(played.cameras.at(i).name);
  }
  const bool names_moved = !moved.empty() && played.cameras.size() > 1;
  note_->setText((names_moved ? qt("Moved: " + joinNames(moved) + ". ") : QString()) +
                 (why_not.isEmpty() ? offer : why_not));

  const auto camera = static_cast<std::size_t>(cameras_->currentIndex());
  const bool known = camera < analysis->refined.size() && analysis->refined[camera].has_value();
  table_->setVisible(known);
  if (!known) return;
  const RefinedCamera& refined = analysis->refined[camera].value();
  Table table = refinementTable(played.cameras[camera], refined);
  // The panel is too narrow for the longer headings.
  table.headings.front().clear();
  table.headings.at(3) = "± σ";
  table_->setTable(table);
  const int last = table_->columnCount() - 1;
  const std::array colours{theme().muted, theme().good, theme().warning};
  for (const CameraValue value : kCameraValues)
    table_->item(static_cast<int>(value), last)
        ->setForeground(colours.at(static_cast<std::size_t>(verdictOn(value, refined))));
}

void RefinementPanel::apply() {
  if (!obstacle().isEmpty()) return;
  Document& document = session_->document();
  const Rig rig = refinedRig(*session_->playback(), document.rig(), session_->analysis()->refined);
  applied_ = formatRig(rig);
  document.setRig(rig, "Apply the flight's calibration",
                  {OriginKind::kFlight, nameOfLocation(session_->source().location)});
}

}  // namespace boresight::ui
