#pragma once

#include <vector>

#include "ui/replay/inspection/inspector.h"
#include "ui/replay/views/camera_view.h"
#include "ui/session/player.h"

namespace boresight::ui {

/// The report of `frame`, then those shortly before it in which the camera has an image.
[[nodiscard]] std::vector<std::shared_ptr<const FrameReport>> recentReports(
    const LiveReplay& replay, std::size_t camera, std::size_t frame);

/// Every camera of the replay, in the arrangement that shows them largest.
class CameraGrid : public QWidget {
 public:
  CameraGrid(Session& session, Player& player, Inspector& inspector);

  void setOverlays(Overlays overlays);
  /// Shows the player's pictures with the newest reports that there are for them.
  void refresh();

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  void rebuild();
  void arrange();

  Session* session_;
  Player* player_;
  Inspector* inspector_;
  std::vector<CameraView*> views_;
  Overlays overlays_ = Overlays().set();
};

}  // namespace boresight::ui
