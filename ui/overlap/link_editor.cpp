#include "ui/overlap/link_editor.h"

#include <QPainter>

#include "core/rig/overlaps.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"
#include "workbench/replay/overlap_preview.h"

namespace boresight::ui {
namespace {

constexpr std::array<std::pair<const char*, int Box::*>, 4> kBoxFields{
    {{"x", &Box::x}, {"y", &Box::y}, {"width", &Box::width}, {"height", &Box::height}}};

/// The epipolar curve is drawn from at least this near. Over the scene's own depths, a short
/// baseline would shrink it to a dot.
constexpr double kNearestCurveM = 0.15;

QBoxLayout* makeLegend() {
  QBoxLayout* row = makeRow({}, 5);
  using Mark = BoxView::Mark;
  for (const auto& [mark, text] : {std::pair(Mark::kBox, "Box"),
                                   {Mark::kShared, "Seen by both"},
                                   {Mark::kMatch, "Match"},
                                   {Mark::kCurve, "Epipolar curve of the pointer"}}) {
    auto* swatch = new QLabel;
    swatch->setPixmap(drawnIcon([mark](QPainter& painter) {
                        painter.setPen(QPen(BoxView::colourOf(mark), 3.0));
                        painter.setBrush(mark == Mark::kBox ? Qt::NoBrush
                                                            : QBrush(BoxView::colourOf(mark)));
                        if (mark == Mark::kMatch) painter.drawEllipse(8, 8, 8, 8);
                        if (mark == Mark::kCurve) painter.drawLine(2, 17, 22, 7);
                        if (mark == Mark::kBox || mark == Mark::kShared)
                          painter.drawRect(3, 5, 18, 14);
                      }).pixmap(14, 14));
    row->addWidget(swatch);
    row->addWidget(makeLabel(text, "muted"));
    row->addSpacing(8);
  }
  return row;
}

}  // namespace

LinkEditor::LinkEditor(Session& session, Player& player)
    : session_(&session),
      player_(&player),
      count_(makeLabel({}, "figure")),
      message_(makeParagraph()) {
  count_->setObjectName("match_count");
  count_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  message_->setObjectName("link_message");
  message_->setFixedHeight(2 * fontMetrics().lineSpacing() + 4);
  message_->setAlignment(Qt::AlignTop);
  QBoxLayout* head = makeRow({});
  head->addWidget(count_, 1);
  head->addLayout(makeLegend());
  QBoxLayout* pictures = makeRow({makeSide(0, "parent"), makeSide(1, "child")}, 4);
  QBoxLayout* column = makeColumn(this, 0, 6);
  column->addLayout(head);
  column->addLayout(pictures, 1);
  column->addWidget(message_);
  connect(player_, &Player::picturesChanged, this, &LinkEditor::showPictures);
  connect(session_, &Session::replayChanged, this, [this] {
    if (!session_->playback()) showPictures();
  });
}

QWidget* LinkEditor::makeSide(std::size_t number, const QString& name) {
  Side& side = sides_.at(number);
  side.view = new BoxView;
  side.view->setObjectName(name + "_view");
  connect(side.view, &BoxView::boxDragged, this, [this, number] {
    box(number) = sides_.at(number).view->box();
    showDraft();
  });
  connect(side.view, &BoxView::boxDropped, this, &LinkEditor::commit);
  connect(side.view, &BoxView::hovered, this,
          [this, number](const std::optional<QPointF>& pixel) { showCurve(number, pixel); });

  QBoxLayout* fields = makeRow({});
  fields->setContentsMargins(6, 0, 6, 0);
  for (std::size_t i = 0; i < kBoxFields.size(); ++i) {
    NumberBox* field = side.fields.at(i) = new NumberBox(
        name + "_" + kBoxFields.at(i).first, -kLargestImageSide, kLargestImageSide, 0, "px");
    connect(field, &NumberBox::valueChanged, this, [this, number, i](double value) {
      if (!draft_) return;
      box(number).*kBoxFields.at(i).second = static_cast<int>(value);
      showDraft();
      commit();
    });
    fields->addWidget(makeLabel(kBoxFields.at(i).first, "muted"));
    fields->addWidget(field, 1);
  }
  auto* half = new QWidget;
  half->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  QBoxLayout* column = makeColumn(half, 0, 2);
  column->addWidget(side.view, 1);
  column->addLayout(fields);
  return half;
}

const Camera& LinkEditor::camera(std::size_t side) const {
  return rig()
      .cameras[rig().cameraNumber(side == 0 ? draft_.value().parent : draft_.value().child)];
}

const FramePicture* LinkEditor::picture(std::size_t side) const {
  const std::optional<std::size_t> number =
      session_->playback() ? session_->playback()->rig().findCamera(camera(side).name)
                           : std::nullopt;
  if (!number || *number >= player_->pictures().size()) return nullptr;
  const FramePicture& found = player_->pictures()[*number];
  return found.display.size() == QSize(camera(side).width, camera(side).height) ? &found : nullptr;
}

void LinkEditor::setLink(const std::optional<Overlap>& link, const DepthRange& depths) {
  draft_ = link;
  depths_ = depths;
  if (!draft_) {
    matcher_.cancel();
    return;
  }
  for (std::size_t side = 0; side < 2; ++side) {
    BoxView& view = *sides_.at(side).view;
    const Camera& own = camera(side);
    view.setImageSize({own.width, own.height});
    view.setCaption(qt(own.name) + (side == 0 ? "  (parent)" : "  (child)"),
                    theme().series(rig().cameraNumber(own.name)));
    view.setSharedView(own.lens && camera(1 - side).lens
                           ? std::optional(SharedView(own, camera(1 - side), depths))
                           : std::nullopt);
    view.setCurve({});
  }
  showPictures();
}

void LinkEditor::showEvent(QShowEvent* /*event*/) { showPictures(); }

void LinkEditor::showPictures() {
  if (!draft_ || !isVisible()) return;
  for (std::size_t side = 0; side < 2; ++side)
    sides_.at(side).view->setImage(picture(side) != nullptr ? picture(side)->display : QImage());
  showDraft();
}

void LinkEditor::showDraft() {
  const std::optional<RigFault> fault = findFault(rig(), {}, draft_.value());
  const std::optional<RigFault> doubt = fault ? fault : findDoubt(rig(), draft_.value(), depths_);
  for (std::size_t side = 0; side < 2; ++side) {
    sides_.at(side).view->setBox(box(side),
                                 box(side).empty() || !camera(side).imageBox().contains(box(side)));
    for (std::size_t i = 0; i < kBoxFields.size(); ++i) {
      NumberBox* field = sides_.at(side).fields.at(i);
      const QSignalBlocker quiet(field);
      if (field->value() != box(side).*kBoxFields.at(i).second)
        field->setValue(box(side).*kBoxFields.at(i).second);
    }
  }
  const QString help =
      "Features in the parent's box are tracked into the child's; the child detects only outside "
      "its box.\n"
      "Drag a box or its handles, or draw a new one (with Shift, anywhere). Scroll to zoom, "
      "right-drag to pan.";
  message_->setText(doubt ? (fault ? "Not applied: " : "Note: ") +
                                qt(doubt->cause + ". " + doubt->remedy + ".")
                          : help);
  const char* concern = fault ? "error" : "warning";
  setRole(message_, doubt ? concern : "muted");
  findMatches();
}

void LinkEditor::commit() {
  if (const Overlap link = draft_.value(); !findFault(rig(), {}, link)) Q_EMIT edited(link);
}

void LinkEditor::findMatches() {
  const bool has_pictures = picture(0) != nullptr && picture(1) != nullptr;
  if (!has_pictures || findFault(rig(), {}, draft_.value())) {
    matcher_.cancel();
    for (const Side& side : sides_) side.view->setMatches({});
    const char* lack = session_->log() ? "No images of these cameras" : "Open a log to see matches";
    count_->setText(has_pictures ? "No matches" : lack);
    return;
  }
  matcher_.run([this, rig = rig(), link = draft_.value(), params = session_->document().params(),
                parent = picture(0)->image, child = picture(1)->image,
                apart_ms = 1e3 * std::abs(toSeconds(
                                     picture(0)->stamp + camera(0).time_offset - picture(1)->stamp -
                                     camera(1).time_offset))]() -> Background::Finish {
    return [this, apart_ms, preview = previewOverlap(rig, link, params, parent, child)] {
      std::array<QList<QPointF>, 2> pixels;
      for (const CrossMatch& match : preview.matches) {
        pixels[0].append({match.in_parent.x(), match.in_parent.y()});
        pixels[1].append({match.in_child.x(), match.in_child.y()});
      }
      for (std::size_t side = 0; side < 2; ++side)
        sides_.at(side).view->setMatches(pixels.at(side));
      count_->setText(
          QString("%1 of %2 features match").arg(preview.matches.size()).arg(preview.candidates) +
          (apart_ms > 2.0 ? QString(", in images %1 ms apart").arg(apart_ms, 0, 'f', 0) : ""));
    };
  });
}

void LinkEditor::showCurve(std::size_t side, const std::optional<QPointF>& pixel) {
  sides_.at(1 - side).view->setCurve(
      pixel && draft_ ? epipolarCurve(camera(side), {pixel->x(), pixel->y()}, camera(1 - side),
                                      {std::min(depths_.near_m, kNearestCurveM), depths_.far_m})
                      : std::vector<EpipolarPoint>{});
}

}  // namespace boresight::ui
