#pragma once

#include <QWidget>

#include "ui/session/player.h"

namespace boresight::ui {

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
  [[nodiscard]] double xAt(double seconds) const;
  [[nodiscard]] QRectF markOf(const Event& event) const;

  Session* session_;
  Player* player_;
};

}  // namespace boresight::ui
