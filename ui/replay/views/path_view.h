#pragma once

#include <memory>

#include "ui/widgets/orbit_view.h"
#include "workbench/report/flight_charts.h"

namespace boresight::ui {

/// The flight in 3D: the estimate, its loops and correction, the ground truth, the landmarks and
/// the rig.
class PathView : public OrbitView {
 public:
  /// The path that the ground truth is aligned with. The corrected one is always drawn whole.
  enum class Subject : std::uint8_t { kLive, kCorrected };

  explicit PathView(Subject subject = Subject::kLive) : subject_(subject) {}

  void highlightLoop(std::optional<std::size_t> number);
  void setFlight(std::shared_ptr<const Playback> playback, std::shared_ptr<const Analysis> analysis,
                 std::span<const NamedRun> pinned);
  /// The report may be null.
  void setFrame(Nanoseconds time, std::shared_ptr<const FrameReport> report);

 protected:
  void paintScene(QPainter& painter) override;

 private:
  using Legend = std::vector<std::pair<QString, QPen>>;

  void paintLoops(QPainter& painter, Legend& legend) const;

  Subject subject_;
  std::optional<std::size_t> highlighted_;
  std::shared_ptr<const Playback> playback_;
  std::shared_ptr<const Analysis> analysis_;
  std::shared_ptr<const FrameReport> report_;
  Nanoseconds time_ = 0;
  std::vector<Vector3d> estimate_;
  std::vector<Vector3d> truth_;
  std::vector<Vector3d> output_;
  std::vector<Vector3d> corrected_;  ///< Empty until a loop has closed.
  struct PinnedPath {
    QString name;
    std::size_t colour;
    std::vector<Vector3d> positions;
  };
  std::vector<PinnedPath> pinned_;
};

}  // namespace boresight::ui
