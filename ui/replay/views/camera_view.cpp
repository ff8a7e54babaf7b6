#include "ui/replay/views/camera_view.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>

#include "ui/replay/views/track_words.h"
#include "ui/widgets/mask_painter.h"
#include "workbench/replay/mask_proposal.h"

namespace boresight::ui {
namespace {

// These lie on the pictures, so they do not follow the theme.
QColor overlayColour(Overlay overlay) {
  if (overlay == Overlay::kMasks) return maskColour(MaskLook::kStored);
  constexpr std::array<QRgb, kOverlayNames.names.size() - 1> kColours{
      0x19d9a5, 0x19d9a5, 0xf0e442, 0x56b4e9, 0xff6a2b, 0xf08cd2, 0xffffff};
  return kColours.at(static_cast<std::size_t>(overlay));
}

Overlay overlayOf(const TrackReport& track) {
  if (isFixedInImage(track)) return Overlay::kFixed;
  if (track.fate >= TrackFate::kWeakGradient || track.fate == TrackFate::kMissed ||
      (track.alive() && track.hold != TrackHold::kNone && track.hold != TrackHold::kFewViews))
    return Overlay::kGated;
  if (!track.alive()) return Overlay::kLost;
  return track.fate == TrackFate::kTracked ? Overlay::kTracks : Overlay::kNew;
}

/// Marks are copied from small pictures: stroking a thousand of them would take longer than a
/// frame.
QPixmap markSprite(Overlay overlay, double ratio) {
  QPixmap sprite(QSize(12, 12) * ratio);
  sprite.setDevicePixelRatio(ratio);
  sprite.fill(Qt::transparent);
  QPainter painter(&sprite);
  painter.setRenderHint(QPainter::Antialiasing);
  drawMark(painter, overlay, {6, 6});
  return sprite;
}

}  // namespace

void drawMark(QPainter& painter, Overlay overlay, const QPointF& at) {
  const QColor colour = overlayColour(overlay);
  // A dark rim keeps a mark visible on any ground.
  for (const QPen& pen : {QPen(QColor(0, 0, 0, 140), 2.6), QPen(colour, 1.3)}) {
    painter.setPen(pen);
    painter.setBrush(overlay == Overlay::kTracks ? QBrush(colour) : Qt::NoBrush);
    switch (overlay) {
      case Overlay::kTracks:
        painter.drawEllipse(at, 1.4, 1.4);
        break;
      case Overlay::kTrails:
        painter.drawLine(at + QPointF(-4, 3), at + QPointF(4, -3));
        break;
      case Overlay::kPrediction:
        painter.drawEllipse(at, 3.2, 3.2);
        break;
      case Overlay::kNew:
        painter.drawRect(QRectF(at - QPointF(3, 3), QSizeF(6, 6)));
        break;
      case Overlay::kGated:
        painter.drawPolygon(
            QPolygonF({at + QPointF(0, -4), at + QPointF(4, 3), at + QPointF(-4, 3)}));
        break;
      case Overlay::kFixed:
        painter.drawPolygon(QPolygonF({at + QPointF(0, -4.5), at + QPointF(4.5, 0),
                                       at + QPointF(0, 4.5), at + QPointF(-4.5, 0)}));
        break;
      case Overlay::kMasks:
        painter.drawRect(QRectF(at - QPointF(4, 4), QSizeF(8, 8)));
        painter.drawLine(at + QPointF(-4, 4), at + QPointF(4, -4));
        break;
      case Overlay::kLost:
        painter.drawLine(at + QPointF(-3, -3), at + QPointF(3, 3));
        painter.drawLine(at + QPointF(-3, 3), at + QPointF(3, -3));
        break;
    }
  }
}

void CameraView::setReports(std::vector<std::shared_ptr<const FrameReport>> reports) {
  if (reports == reports_) return;
  reports_ = std::move(reports);
  update();
}

void CameraView::setOverlays(Overlays overlays) {
  overlays_ = overlays;
  update();
}

void CameraView::setMasks(const std::vector<Mask>& masks) {
  if (masks == masks_) return;
  masks_ = masks;
  update();
}

void CameraView::setColours(std::vector<QColor> colours) {
  if (colours == colours_) return;
  colours_ = std::move(colours);
  update();
}

void CameraView::setHighlight(const std::optional<Eigen::Vector2f>& pixel) {
  if (std::exchange(highlight_, pixel) != pixel) update();
}

void CameraView::paintTrails(QPainter& painter) const {
  QList<QLineF> lines;
  for (const TrackReport& track : reports_.front()->cameras[camera_].tracks) {
    QPointF later = place(track.position);
    for (std::size_t back = 1; track.alive() && back < reports_.size() && back <= track.age;
         ++back) {
      const TrackReport* earlier = reports_[back]->cameras[camera_].find(track.id);
      if (earlier == nullptr) break;
      lines.append({later, place(earlier->position)});
      later = lines.back().p2();
    }
  }
  QColor colour = colours_.empty() ? overlayColour(Overlay::kTrails) : QColor(Qt::lightGray);
  colour.setAlpha(190);
  painter.setPen(QPen(colour, 0.0));
  painter.drawLines(lines);
}

void CameraView::paintOverlay(QPainter& painter) {
  painter.setClipRect(QRectF(toWidget({-0.5, -0.5}),
                             toWidget({imageSize().width() - 0.5, imageSize().height() - 0.5})));
  if (shows(Overlay::kMasks)) {
    for (const Mask& mask : masks_) drawMask(painter, maskOnScreen(*this, mask), MaskLook::kStored);
  }
  if (reports_.empty()) return;
  if (shows(Overlay::kTrails)) paintTrails(painter);
  std::vector<QPixmap> sprites;
  sprites.reserve(overlays_.size());
  for (std::size_t i = 0; i < overlays_.size(); ++i)
    sprites.push_back(markSprite(static_cast<Overlay>(i), devicePixelRatioF()));
  const auto mark = [&](Overlay overlay, const QPointF& at) {
    if (shows(overlay))
      painter.drawPixmap(at - QPointF(6, 6), sprites[static_cast<std::size_t>(overlay)]);
  };
  painter.setPen(QPen(overlayColour(Overlay::kPrediction), 0.0));
  const std::vector<TrackReport>& tracks = reports_.front()->cameras[camera_].tracks;
  for (const TrackReport& track : tracks) {
    // A prediction that hides under its feature would only add clutter.
    const QLineF miss(place(track.predicted), place(track.position));
    if (shows(Overlay::kPrediction) && track.alive() &&
        (miss.length() > 1.0 || !shows(Overlay::kTracks))) {
      painter.drawLine(miss);
      mark(Overlay::kPrediction, miss.p1());
    }
    if (colours_.size() != tracks.size() || !track.alive() || isFixedInImage(track)) {
      mark(overlayOf(track), miss.p2());
    } else if (shows(Overlay::kTracks)) {
      const QPoint at = miss.p2().toPoint();
      painter.fillRect(QRect(at - QPoint(4, 4), QSize(8, 8)), Qt::black);
      painter.fillRect(QRect(at - QPoint(3, 3), QSize(6, 6)), colours_[&track - tracks.data()]);
    }
  }
  if (!highlight_) return;
  for (const QPen& pen : {QPen(Qt::black, 4.0), QPen(Qt::white, 2.0)}) {
    painter.setPen(pen);
    painter.drawEllipse(place(*highlight_), 9.0, 9.0);
  }
}

const TrackReport* CameraView::trackAt(const QPointF& position) const {
  if (reports_.empty()) return nullptr;
  const std::vector<TrackReport>& tracks = reports_.front()->cameras[camera_].tracks;
  const auto distance = [&](const TrackReport& track) {
    return QLineF(place(track.position), position).length();
  };
  const auto nearest = std::ranges::min_element(tracks, {}, distance);
  return nearest != tracks.end() && distance(*nearest) < 10.0 ? &*nearest : nullptr;
}

void CameraView::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = event->position();
  ImageView::mousePressEvent(event);
}

void CameraView::mouseReleaseEvent(QMouseEvent* event) {
  ImageView::mouseReleaseEvent(event);
  const bool dragged = (event->position() - pressed_at_).manhattanLength() > 4.0;
  const TrackReport* track = trackAt(event->position());
  if (track == nullptr || !picked || dragged) return;
  // Copy the callback and the position, since the call may replace both.
  const std::function tell = picked;
  tell(Eigen::Vector2f(track->position));
}

bool CameraView::event(QEvent* event) {
  auto* help = dynamic_cast<QHelpEvent*>(event);
  if (help == nullptr || reports_.empty()) return ImageView::event(event);
  QString text =
      "Click a feature for its history. Scroll to zoom, drag to pan, double-click to fit";
  if (const TrackReport* track = trackAt(help->pos())) {
    text = QString("Feature %1, %2\n%3 images old")
               .arg(track->id)
               .arg(describeTrack(*track))
               .arg(track->age);
    if (track->fate == TrackFate::kTracked)
      text += QString(", found %1 px from its prediction")
                  .arg((track->position - track->predicted).norm(), 0, 'f', 2);
  }
  QToolTip::showText(help->globalPos(), text, this);
  return true;
}

}  // namespace boresight::ui
