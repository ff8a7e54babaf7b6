#pragma once

#include <QColor>

namespace boresight::ui {

struct Theme {
  bool dark;
  QColor window;
  QColor panel;
  QColor canvas;  ///< Behind pictures and plots.
  QColor line;
  QColor text;
  QColor muted;
  QColor accent;
  QColor warning;
  QColor error;
  QColor good;

  /// Colour-blind-safe colours, after Okabe and Ito. A camera has the same one in every view.
  [[nodiscard]] QColor series(std::size_t number) const;
};

[[nodiscard]] const Theme& theme();
void applyTheme(bool dark);

}  // namespace boresight::ui
