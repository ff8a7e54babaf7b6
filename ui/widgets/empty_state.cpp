#include "ui/widgets/empty_state.h"

#include <QMenu>

#include "ui/widgets/controls.h"

namespace boresight::ui {

EmptyState::EmptyState(Glyph glyph, const QString& title, const QString& text,
                       const QList<QAction*>& actions)
    : title_(makeLabel(title, "title")), text_(makeParagraph(text, "muted")) {
  auto* picture = new QToolButton;
  picture->setIcon(icon(glyph));
  picture->setIconSize({56, 56});
  picture->setEnabled(false);
  title_->setAlignment(Qt::AlignCenter);
  text_->setAlignment(Qt::AlignCenter);
  text_->setFixedWidth(540);
  QBoxLayout* buttons = makeRow({nullptr}, 10);
  for (QAction* action : actions) {
    QPushButton* button = makeButton(
        action->objectName() + "_button", action->text(), [action] { action->trigger(); },
        action == actions.front() ? "primary" : "");
    button->setMenu(action->menu());
    buttons->addWidget(button);
  }
  buttons->addStretch(1);

  QBoxLayout* column = makeColumn(this, 24, 14);
  column->addStretch(2);
  column->addLayout(makeRow({nullptr, picture, nullptr}));
  column->addWidget(title_);
  column->addLayout(makeRow({nullptr, text_, nullptr}));
  column->addLayout(buttons);
  column->addStretch(3);
}

void EmptyState::setText(const QString& title, const QString& text) {
  title_->setText(title);
  text_->setText(text);
}

}  // namespace boresight::ui
