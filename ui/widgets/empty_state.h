#pragma once

#include <QAction>
#include <QLabel>
#include <QWidget>

#include "ui/widgets/icons.h"

namespace boresight::ui {

/// Fills a page that has nothing to show yet, and says what to do next.
class EmptyState : public QWidget {
 public:
  /// Each action becomes a button; the first is the usual one.
  EmptyState(Glyph glyph, const QString& title, const QString& text,
             const QList<QAction*>& actions);

  void setText(const QString& title, const QString& text);

 private:
  QLabel* title_;
  QLabel* text_;
};

}  // namespace boresight::ui
