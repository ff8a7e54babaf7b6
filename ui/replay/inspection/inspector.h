#pragma once

#include <optional>

#include "ui/replay/inspection/track_colours.h"
#include "ui/replay/views/camera_view.h"
#include "ui/session/session.h"
#include "workbench/analysis/feature_history.h"

namespace boresight::ui {

/// How tracks are coloured and which feature is followed, for all pictures alike.
class Inspector : public QObject {
  Q_OBJECT

 public:
  explicit Inspector(Session& session, QObject* parent);

  [[nodiscard]] Colouring colouring() const { return colouring_; }
  void setColouring(Colouring colouring);

  /// Gives a view the reports of a frame, with the masks, colours and ring that go with them.
  void present(CameraView& view, std::size_t camera, std::size_t frame,
               const std::vector<std::shared_ptr<const FrameReport>>& reports);

  struct Followed {
    std::size_t camera = 0;
    std::size_t frame = 0;
    Eigen::Vector2f pixel = Eigen::Vector2f::Zero();
    FeatureHistory history = {};  ///< Empty if the settings have left no feature there.
    std::vector<FeaturePatch> patches = {};
  };
  [[nodiscard]] const std::optional<Followed>& followed() const { return followed_; }

 Q_SIGNALS:
  void picked();
  void changed();

 private:
  [[nodiscard]] ReportSource reportSource() const;

  void follow(const Followed& place);

  Session* session_;
  Colouring colouring_ = Colouring::kPlain;
  std::optional<Followed> followed_;

  Background follower_;
};

}  // namespace boresight::ui
