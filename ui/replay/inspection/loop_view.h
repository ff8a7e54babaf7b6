#pragma once

#include <QLabel>
#include <QStackedWidget>

#include "ui/replay/views/path_view.h"
#include "ui/session/player.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

class MatchView;

/// The loops of a flight: a list, the corrected path with their edges, and the matches behind the
/// one that is chosen.
class LoopView : public QStackedWidget {
 public:
  LoopView(Session& session, Player& player);

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  void refresh();
  void showLoop();

  Session* session_;
  Player* player_;
  Background loader_;
  std::shared_ptr<const LoopResult> loops_;
  std::shared_ptr<const Playback> playback_;  ///< The playback that `loops_` came from.
  QLabel* summary_;
  TableView* list_;
  PathView* path_;
  MatchView* matches_;
};

}  // namespace boresight::ui
