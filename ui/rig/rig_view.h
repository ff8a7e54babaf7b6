#pragma once

#include <optional>

#include "ui/widgets/orbit_view.h"

namespace boresight::ui {

/// The rig in 3D: the body's axes, and each camera's axes and field of view.
class RigView : public OrbitView {
 public:
  void setRig(const Rig& rig, std::optional<std::size_t> selected);

 protected:
  void paintScene(QPainter& painter) override;

 private:
  Rig rig_;
  std::optional<std::size_t> selected_;
  double size_m_ = 0.1;  ///< The size at which the cameras are drawn.
};

}  // namespace boresight::ui
