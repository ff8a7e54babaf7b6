#pragma once

#include <QWidget>

#include "ui/session/player.h"

namespace boresight::ui {

/// A lane for each event, counted upwards from zero, so that events of different kinds do not
/// hide each other. Where there are more than the few lanes, they overlap.
[[nodiscard]] std::vector<int> assignLanes(std::span<const Event> events, double duration_s);

/// The whole log as a bar: the playhead, the events, and how far the figures are final.
class Timeline : public QWidget {
 public:
  Timeline(Session& session, Player& player);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  bool event(QEvent* event) override;

 private:
  void arrange();
  [[nodiscard]] double xAt(double seconds) const;
  /// The rectangle in which the event with that number is drawn.
  [[nodiscard]] QRectF markOf(std::size_t event) const;

  Session* session_;
  Player* player_;
  std::shared_ptr<const Analysis> analysis_;
  std::vector<int> lanes_;  ///< The lane of each of the analysis's events.
};

}  // namespace boresight::ui
