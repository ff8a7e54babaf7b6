#pragma once

#include <QMenu>

#include "ui/session/session.h"

namespace boresight::ui {

/// Lists the log's streams other than cameras, and lets the user choose one of each kind.
class StreamMenu : public QMenu {
 public:
  StreamMenu(Session& session, QWidget* parent);

 private:
  void fill();

  Session* session_;
};

}  // namespace boresight::ui
