#pragma once

#include <QLabel>
#include <QPushButton>

#include "ui/overlap/mask_view.h"
#include "ui/session/player.h"

namespace boresight::ui {

/// Edits one camera's masks in the document's rig, and offers those that the replay proposes.
class MaskEditor : public QWidget {
 public:
  MaskEditor(Session& session, Player& player);

  /// Chooses the camera by its name in the document's rig.
  void setCamera(const std::string& name);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  /// Null if the rig has none of that name.
  [[nodiscard]] const Camera* camera() const;
  /// Its number in the replay, if it has images there.
  [[nodiscard]] std::optional<std::size_t> playedCamera() const;

  void refresh();
  void showPicture();
  void showState();
  void say(const QString& message, const char* role);
  void store(const std::vector<Mask>& masks, const QString& what);
  void askForProposal();
  /// Does nothing until the replay has run to its end.
  void proposeWhenReady();
  void acceptProposal();
  void dropProposal();

  Session* session_;
  Player* player_;
  Background proposer_;
  MaskView* view_;
  QLabel* count_;
  QLabel* help_;
  QLabel* message_;
  QPushButton* delete_;
  QPushButton* propose_;
  QPushButton* accept_;
  QPushButton* discard_;
  std::string name_;
  bool awaiting_replay_ = false;
  std::vector<Mask> proposal_;
};

}  // namespace boresight::ui
