#pragma once

#include <QDoubleSpinBox>

namespace boresight::ui {

/// A field for a number and its unit. It shows no trailing zeros, takes a decimal point or comma,
/// and reports a value only once it is entered. One that is out of range goes to the nearest limit,
/// and a tip says so.
class NumberBox : public QDoubleSpinBox {
 public:
  NumberBox(const QString& name, double min, double max, int decimals, const QString& unit = {});

 protected:
  void focusInEvent(QFocusEvent* event) override;
  [[nodiscard]] QString textFromValue(double value) const override;
  [[nodiscard]] double valueFromText(const QString& text) const override;
  QValidator::State validate(QString& text, int& position) const override;

 private:
  [[nodiscard]] std::optional<double> parse(QString text) const;
  void tellOfLimit();

  std::optional<double> typed_;  ///< What was typed since the last value was entered.
};

}  // namespace boresight::ui
