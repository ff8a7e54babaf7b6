#pragma once

#include <QFrame>
#include <QLabel>
#include <QPushButton>
#include <functional>

namespace boresight::ui {

/// A message across the top of the window that stays until it is closed, and blocks nothing.
class Banner : public QFrame {
 public:
  explicit Banner(const QString& name = "banner");

  void showError(const QString& message);
  /// Hides the banner if there are none.
  void showWarnings(const QStringList& messages);
  /// With a button that takes the offer up.
  void showOffer(const QString& message, const QString& button, std::function<void()> accept);

 private:
  QLabel* text_;
  QPushButton* accept_button_;
  std::function<void()> accept_;
};

}  // namespace boresight::ui
