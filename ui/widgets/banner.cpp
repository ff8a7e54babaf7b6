#include "ui/widgets/banner.h"

#include "io/diagnostics/diagnostics.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

Banner::Banner(const QString& name)
    : text_(makeParagraph()),
      accept_button_(makeButton(name + "_accept", {}, [this] { accept_(); }, "primary")) {
  accept_button_->hide();
  setObjectName("banner");
  text_->setObjectName(name + "_text");
  QBoxLayout* row =
      makeRow({text_, accept_button_,
               makeIconButton(name + "_close", Glyph::kClose, "Dismiss", [this] { hide(); })});
  row->setStretch(0, 1);
  row->setContentsMargins(12, 5, 6, 5);
  setLayout(row);
  hide();
}

void Banner::showError(const QString& message) {
  logError(message.toStdString());
  setRole(text_, "error");
  text_->setText("Error: " + message);
  text_->setToolTip({});
  show();
}

void Banner::showWarnings(const QStringList& messages) {
  constexpr qsizetype kShown = 3;
  QStringList lines = messages.mid(0, kShown);
  if (messages.size() > kShown)
    lines << QString("and %1 more; point here to read them").arg(messages.size() - kShown);
  setRole(text_, "warning");
  text_->setText(lines.join('\n'));
  text_->setToolTip(plainTip(messages.join('\n')));
  setVisible(!messages.isEmpty());
}

void Banner::showOffer(const QString& message, const QString& button,
                       std::function<void()> accept) {
  text_->setText(message);
  accept_button_->setText(button);
  accept_ = std::move(accept);
  accept_button_->show();
  show();
}

}  // namespace boresight::ui
