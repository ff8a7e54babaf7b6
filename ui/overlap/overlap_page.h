#pragma once

#include <QComboBox>
#include <QPushButton>
#include <QStackedWidget>
#include <QTabBar>

#include "ui/overlap/forest_view.h"
#include "ui/overlap/link_editor.h"
#include "ui/overlap/mask_editor.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

/// Edits which camera passes features to which, their overlap boxes, and the cameras' masks.
class OverlapPage : public QStackedWidget {
 public:
  OverlapPage(Session& session, Player& player, FileActions& files);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  enum Tool : std::uint8_t { kLinkTool, kMaskTool };

  [[nodiscard]] QWidget* makeForestColumn();
  [[nodiscard]] QWidget* makeTimeRow(Player& player, FileActions& files);
  [[nodiscard]] const Rig& rig() const { return session_->document().rig(); }
  [[nodiscard]] DepthRange depths() const;

  void refresh();
  void showSelected();
  void store(const std::optional<std::vector<Overlap>>& overlaps, const QString& what);
  void storeLink(const Overlap& link);
  void chooseParent(const std::string& child, const std::string& parent);
  void suggest();
  void say(const QString& message, const char* role);

  Session* session_;
  Background suggester_;
  ForestView* forest_;
  QLabel* parent_label_;
  QComboBox* parent_;
  NumberBox* near_;
  NumberBox* far_;
  QPushButton* suggest_;
  QPushButton* automatic_;
  QLabel* message_;
  QStackedWidget* stage_;
  EmptyState* unlinked_;
  LinkEditor* editor_;
  MaskEditor* masks_;
  QTabBar* tools_;
  std::vector<QWidget*> for_links_;  ///< Hidden while masks are edited.
  std::vector<Overlap> overlaps_;    ///< As the rig states them, or else computed.
  std::string selected_;
};

}  // namespace boresight::ui
