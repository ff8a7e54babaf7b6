#pragma once

#include <QPushButton>

#include "ui/session/opener.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// The project's recordings: what each is for, and how its flight went.
class RecordingsView : public QWidget {
  Q_OBJECT

 public:
  RecordingsView(Session& session, Opener& opener);

  void refresh();

 Q_SIGNALS:
  /// The user wants to see the recording that is open already.
  void openOneChosen();

 private:
  /// Null if none is selected.
  [[nodiscard]] const Recording* selected() const;
  [[nodiscard]] QMenu* makeRoleMenu();
  void open();
  void enableButtons();

  Session* session_;
  Opener* opener_;
  TableView* table_;
  QLabel* hint_;
  std::array<QPushButton*, 3> buttons_{};
};

}  // namespace boresight::ui
