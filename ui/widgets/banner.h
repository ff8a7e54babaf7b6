#pragma once

#include <QFrame>
#include <QLabel>

namespace boresight::ui {

/// A message across the top of the window that stays until it is closed, and blocks nothing.
class Banner : public QFrame {
 public:
  Banner();

  void showError(const QString& message);
  /// Hides the banner if there are none.
  void showWarnings(const QStringList& messages);

 private:
  QLabel* text_;
};

}  // namespace boresight::ui
