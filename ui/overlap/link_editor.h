#pragma once

#include <QLabel>
#include <array>

#include "ui/overlap/box_view.h"
#include "ui/session/player.h"
#include "ui/widgets/number_box.h"

namespace boresight::ui {

/// Parent and child side by side, with their boxes and the matches that those give.
class LinkEditor : public QWidget {
  Q_OBJECT

 public:
  LinkEditor(Session& session, Player& player);

  /// A link between two cameras of the document's rig, or none.
  void setLink(const std::optional<Overlap>& link, const DepthRange& depths);

 Q_SIGNALS:
  /// Emitted only for valid boxes. Invalid ones stay in the editor as a draft, with the reason
  /// shown.
  void edited(const Overlap& link);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  /// The parent's half, then the child's.
  struct Side {
    BoxView* view = nullptr;
    std::array<NumberBox*, 4> fields{};
  };

  [[nodiscard]] QWidget* makeSide(std::size_t number, const QString& name);
  [[nodiscard]] const Rig& rig() const { return session_->document().rig(); }
  [[nodiscard]] const Camera& camera(std::size_t side) const;
  [[nodiscard]] Box& box(std::size_t side) {
    return side == 0 ? draft_.value().parent_box : draft_.value().child_box;
  }
  [[nodiscard]] const FramePicture* picture(std::size_t side) const;

  void showDraft();
  void commit();
  void showPictures();
  void findMatches();
  void showCurve(std::size_t side, const std::optional<QPointF>& pixel);

  Session* session_;
  Player* player_;
  Background matcher_;
  std::array<Side, 2> sides_;
  QLabel* count_;
  QLabel* message_;
  std::optional<Overlap> draft_;
  DepthRange depths_;
};

}  // namespace boresight::ui
