#include "ui/widgets/number_box.h"

#include <QLineEdit>
#include <QTimer>
#include <QToolTip>
#include <cmath>

#include "core/text/strings.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

NumberBox::NumberBox(const QString& name, double min, double max, int decimals,
                     const QString& unit) {
  setObjectName(name);
  setDecimals(decimals);
  setRange(min, max);
  if (decimals > 0) setStepType(AdaptiveDecimalStepType);
  if (!unit.isEmpty()) setSuffix(" " + unit);
  setButtonSymbols(NoButtons);
  setAlignment(Qt::AlignRight);
  setKeyboardTracking(false);
  setMinimumWidth(40);
  // Its own hint is the width of its limits, which are far longer than any usual value.
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  guardControl(this);
  connect(lineEdit(), &QLineEdit::textEdited, this,
          [this](const QString& text) { typed_ = parse(text); });
  connect(this, &NumberBox::editingFinished, this, &NumberBox::tellOfLimit);
}

void NumberBox::tellOfLimit() {
  const std::optional<double> typed = std::exchange(typed_, std::nullopt);
  if (!typed || (*typed >= minimum() && *typed <= maximum())) return;
  const bool above = *typed > maximum();
  const QString tip = QString("%1%2 is out of range. It was set to the %3, %4%2.")
                          .arg(textFromValue(*typed), suffix(), above ? "maximum" : "minimum",
                               textFromValue(above ? maximum() : minimum()));
  // The key or the click that entered the value would close a tip that is shown at once.
  constexpr int kDelayMs = 250;
  QTimer::singleShot(kDelayMs, this, [this, tip] {
    if (isVisible()) QToolTip::showText(mapToGlobal(rect().bottomLeft()), plainTip(tip), this);
  });
}

// Selects the special value's text, such as "default", so that typing replaces it. The click that
// brings the focus places the cursor after this event, so the selection has to wait.
void NumberBox::focusInEvent(QFocusEvent* event) {
  QDoubleSpinBox::focusInEvent(event);
  if (!specialValueText().isEmpty() && text() == specialValueText())
    QTimer::singleShot(0, lineEdit(), &QLineEdit::selectAll);
}

QString NumberBox::textFromValue(double value) const {
  return QString::number(value == 0.0 ? 0.0 : value, 'g', 8);
}

std::optional<double> NumberBox::parse(QString text) const {
  const std::optional<double> value =
      parseNumber(text.remove(suffix()).replace(',', '.').trimmed().toStdString());
  return value && std::isfinite(*value) ? value : std::nullopt;
}

double NumberBox::valueFromText(const QString& text) const {
  // Text that was only shown, not edited, must not round the value behind it.
  if (text == textFromValue(value()) + suffix()) return value();
  const double typed = std::clamp(parse(text).value_or(value()), minimum(), maximum());
  return decimals() == 0 ? std::round(typed) : typed;
}

QValidator::State NumberBox::validate(QString& text, int& /*position*/) const {
  return parse(text) ? QValidator::Acceptable : QValidator::Intermediate;
}

}  // namespace boresight::ui
