#include "ui/replay/inspection/feature_panel.h"

#include <fmt/format.h>

#include "ui/replay/views/track_words.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

/// Draws the patches side by side in equal widths, each with its time below it.
void drawPatches(Canvas& canvas, const Area& area, const std::vector<FeaturePatch>& patches) {
  const double line = canvas.lineHeight();
  const double each = area.sizes().x() / static_cast<double>(patches.size());
  Vector2d corner = area.min();
  for (const FeaturePatch& patch : patches) {
    const Area cell =
        fitInto({corner, corner + Vector2d(each - 2.0, area.sizes().y() - line)}, Vector2d::Ones());
    canvas.paint(cell, patch.picture, false);
    canvas.disc(cell.center(), 1.5, 0xff6a2b);
    canvas.write({cell.center().x(), area.max().y() - 0.4 * line},
                 fmt::format("{:.2f}", patch.seconds), Align::kCentre, canvas.inks().muted);
    corner.x() += each;
  }
}

}  // namespace

FeaturePanel::FeaturePanel(Session& session, Player& player, Inspector& inspector)
    : session_(&session),
      inspector_(&inspector),
      story_(makeParagraph()),
      patches_(new FigureView("feature_patches")),
      errors_(new ChartView("feature_errors")),
      depth_(new ChartView("feature_depth")) {
  story_->setObjectName("feature_story");
  QFont small = font();
  small.setPointSizeF(0.88 * small.pointSizeF());
  setFont(small);
  patches_->setFixedHeight(58);
  patches_->setToolTip("Its patch over time, in seconds. Click one to go there.");
  patches_->clicked = [this, &player](const Vector2d& at) {
    const std::vector<FeaturePatch>& patches = inspector_->followed().value().patches;
    const auto number =
        static_cast<std::size_t>(at.x() / patches_->width() * static_cast<double>(patches.size()));
    if (number < patches.size()) player.seek(patches[number].seconds + 1e-6);
  };
  depth_->when_empty = "Never found";
  QBoxLayout* column = makeColumn(this, 4, 2);
  column->addWidget(story_);
  column->addWidget(patches_);
  QBoxLayout* charts = makeRow({errors_, depth_});
  charts->setStretch(0, 3);
  charts->setStretch(1, 2);
  column->addLayout(charts, 1);
  connect(inspector_, &Inspector::changed, this, &FeaturePanel::refresh);
  refresh();
}

void FeaturePanel::refresh() {
  const std::optional<Inspector::Followed>& followed = inspector_->followed();
  const bool found = followed && !followed->history.empty();
  for (QWidget* widget : std::initializer_list<QWidget*>{patches_, errors_, depth_})
    widget->setVisible(found);
  setRole(story_, found ? "" : "muted");
  story_->setAlignment(found ? Qt::AlignLeft : Qt::AlignCenter);
  if (!followed || !found) {
    story_->setText(followed ? "With these settings there is no feature where you clicked."
                             : "Click a feature in a picture to see its history.");
    return;
  }
  const FeatureHistory& history = followed->history;
  const TrackReport& last = history.back().track;
  story_->setText(QString("Feature %1 of %2, %3 images. At %4 s %5.")
                      .arg(QString::number(last.id),
                           qt(session_->playback()->rig().cameras[followed->camera].name),
                           QString::number(history.size() - (last.alive() ? 0 : 1)),
                           QString::number(history.back().seconds, 'f', 2),
                           (last.alive() ? "it is still " : "it was ") + describeTrack(last)));
  patches_->setFigure([patches = followed->patches](Canvas& canvas, const Area& area) {
    drawPatches(canvas, area, patches);
  });
  errors_->setChart(featureErrorChart(history));
  Chart depth = featureDepthChart(history);
  if (std::ranges::all_of(history, [](const FeatureObservation& observation) {
        return std::isnan(observation.track.range_m);
      }))
    depth.curves.clear();
  depth_->setChart(depth);
}

}  // namespace boresight::ui
