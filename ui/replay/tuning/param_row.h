#pragma once

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QSlider>
#include <QToolButton>

#include "core/params/declarations.h"
#include "ui/session/document.h"

namespace boresight::ui {

/// Whether `text` contains every word of `search`, in any order and ignoring case.
[[nodiscard]] bool hasEveryWord(const QString& text, const QString& search);

/// The controls of one parameter, made from its declaration.
class ParamRow : public QWidget {
 public:
  ParamRow(const ParamDeclaration& param, Document& document);

  [[nodiscard]] bool matches(const QString& search) const;
  [[nodiscard]] bool isChanged() const {
    return param_->get(document_->params()) != param_->initial;
  }

 private:
  void addNumberControls(QBoxLayout& column, QBoxLayout& row);
  void edit(double value);
  void refresh();

  const ParamDeclaration* param_;
  Document* document_;
  QLabel* label_;
  QToolButton* reset_;
  QCheckBox* check_ = nullptr;
  QComboBox* choice_ = nullptr;
  QDoubleSpinBox* number_ = nullptr;
  QSlider* slider_ = nullptr;
  std::optional<double> shown_;
};

}  // namespace boresight::ui
