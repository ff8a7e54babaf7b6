#pragma once

#include <QLabel>
#include <QPushButton>

#include "ui/session/document.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// The rig's versions. It compares the selected one with the present one, or two with each other.
class VersionsView : public QWidget {
 public:
  explicit VersionsView(Document& document);

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  /// The newest first.
  [[nodiscard]] std::vector<const RigVersion*> selected() const;
  void refresh();
  void compare();

  Document* document_;
  TableView* versions_;
  QLabel* hint_;
  QPushButton* restore_;
  TableView* differences_;
};

}  // namespace boresight::ui
