#pragma once

#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <functional>

#include "ui/session/player.h"

namespace boresight::ui {

/// The flight's events, with the cause of the chosen one and what helps.
class EventPanel : public QWidget {
 public:
  EventPanel(Session& session, Player& player, std::function<void(const std::string&)> show_param);

  /// Goes to the next event after the playhead, or with -1 to the one before.
  void jump(int direction);

 private:
  void refresh();
  void choose(int row);
  void explain();
  [[nodiscard]] std::size_t frameOf(const Event& event) const;

  Session* session_;
  Player* player_;
  QListWidget* list_;
  QLabel* cause_;
  QLabel* remedy_;
  QPushButton* setting_;
  std::vector<Event> events_;
  std::string parameter_;
};

}  // namespace boresight::ui
