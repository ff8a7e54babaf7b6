#pragma once

#include <QComboBox>
#include <QLabel>
#include <QToolButton>

#include "ui/session/player.h"

namespace boresight::ui {

/// Play, step and speed, with the time and what the estimator is doing there.
class TransportBar : public QWidget {
 public:
  TransportBar(Session& session, Player& player);

  void refresh();

 private:
  Session* session_;
  Player* player_;
  QToolButton* play_;
  QComboBox* speed_;
  QLabel* time_;
  QLabel* status_;
};

}  // namespace boresight::ui
