#pragma once

#include <QWidget>
#include <optional>
#include <span>
#include <vector>

#include "core/rig/rig.h"

namespace boresight::ui {

/// A 3D view with z up, drawn without OpenGL. A drag orbits, a right drag pans, the wheel zooms,
/// and a double click fits the scene again.
class OrbitView : public QWidget {
 public:
  OrbitView();

  /// Empty for a point behind the viewer.
  [[nodiscard]] std::optional<QPointF> project(const Vector3d& point) const;

 protected:
  virtual void paintScene(QPainter& painter) = 0;

  /// What the view fits, and lays its grid under.
  void setBounds(const Eigen::AlignedBox3d& bounds);
  [[nodiscard]] double radius() const;
  /// The radius that fills the view at the present zoom.
  [[nodiscard]] double visibleRadius() const { return radius() / zoom_; }

  void drawPolyline(QPainter& painter, std::span<const Vector3d> points) const;
  /// Labelled x, y and z if `labelled`.
  void drawAxes(QPainter& painter, const Pose& world_from_frame, double length,
                bool labelled) const;
  /// Draws the outline of the camera's true field of view, `length` from its centre.
  void drawCamera(QPainter& painter, const Camera& camera, const Pose& world_from_body,
                  double length, const QColor& colour) const;
  void drawLegend(QPainter& painter, const std::vector<std::pair<QString, QPen>>& entries) const;

  void paintEvent(QPaintEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  void aim();
  void drawGrid(QPainter& painter) const;

  static constexpr double kFirstAzimuth = -125.0 * kDegree;
  static constexpr double kFirstElevation = 32.0 * kDegree;

  Eigen::AlignedBox3d bounds_{-Vector3d::Ones(), Vector3d::Ones()};
  double azimuth_ = kFirstAzimuth;
  double elevation_ = kFirstElevation;
  double zoom_ = 1.0;
  Vector3d pan_ = Vector3d::Zero();
  Matrix3d view_from_world_;
  Vector3d eye_;
  double nearest_ = 0.0;  ///< The least depth that is drawn.
  QPointF grip_;
};

}  // namespace boresight::ui
