#include "ui/widgets/banner.h"

#include "io/diagnostics/diagnostics.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

Banner::Banner() : text_(makeParagraph()) {
  setObjectName("banner");
  text_->setObjectName("banner_text");
  QBoxLayout* row = makeRow(
      {text_, makeIconButton("banner_close", Glyph::kClose, "Dismiss", [this] { hide(); })});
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

}  // namespace boresight::ui
