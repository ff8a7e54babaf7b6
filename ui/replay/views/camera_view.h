#pragma once

#include <bitset>
#include <memory>
#include <vector>

#include "core/base/names.h"
#include "core/image/mask.h"
#include "estimator/report.h"
#include "ui/widgets/image_view.h"

namespace boresight::ui {

enum class Overlay : std::uint8_t {
  kTracks,
  kTrails,
  kPrediction,
  kNew,
  kLost,
  kGated,
  kFixed,
  kMasks
};
inline constexpr EnumNames<Overlay, 8> kOverlayNames{
    {"Tracks", "Trails", "Predicted", "New", "Lost", "Gated", "Fixed in the image", "Masks"}};
using Overlays = std::bitset<kOverlayNames.names.size()>;

/// Each overlay has a shape as well as a colour. The legend draws the same marks.
void drawMark(QPainter& painter, Overlay overlay, const QPointF& at);

/// One camera's picture, with what the tracker did in it.
class CameraView : public ImageView {
 public:
  explicit CameraView(std::size_t camera) : camera_(camera) {}

  /// Follow this with `setReports`, since the current reports may lack that camera.
  void setCamera(std::size_t camera) { camera_ = camera; }
  /// The report of the picture, then those before it, for the trails.
  void setReports(std::vector<std::shared_ptr<const FrameReport>> reports);
  /// The report of the picture on show; null if it has none.
  [[nodiscard]] const FrameReport* report() const {
    return reports_.empty() ? nullptr : reports_.front().get();
  }
  void setOverlays(Overlays overlays);
  void setMasks(const std::vector<Mask>& masks);
  /// A colour for each track of the picture's report, drawn in place of its mark. Empty for marks.
  void setColours(std::vector<QColor> colours);
  /// Rings that pixel.
  void setHighlight(const std::optional<Eigen::Vector2f>& pixel);

  /// Called with the position of a feature that is clicked.
  std::function<void(const Eigen::Vector2f&)> picked;

 protected:
  void paintOverlay(QPainter& painter) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  bool event(QEvent* event) override;

 private:
  [[nodiscard]] QPointF place(const Eigen::Vector2f& pixel) const {
    return toWidget({pixel.x(), pixel.y()});
  }
  [[nodiscard]] bool shows(Overlay overlay) const {
    return overlays_[static_cast<std::size_t>(overlay)];
  }
  void paintTrails(QPainter& painter) const;
  /// Null if none is near.
  [[nodiscard]] const TrackReport* trackAt(const QPointF& position) const;

  std::size_t camera_;
  Overlays overlays_ = Overlays().set();
  std::vector<std::shared_ptr<const FrameReport>> reports_;
  std::vector<Mask> masks_;
  std::vector<QColor> colours_;
  std::optional<Eigen::Vector2f> highlight_;
  QPointF pressed_at_;
};

}  // namespace boresight::ui
