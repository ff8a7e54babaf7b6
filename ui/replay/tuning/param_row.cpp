#include "ui/replay/tuning/param_row.h"

#include <cmath>

#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace boresight::ui {
namespace {

constexpr int kSliderSteps = 200;

}  // namespace

ParamRow::ParamRow(const ParamDeclaration& param, Document& document)
    : param_(&param),
      document_(&document),
      label_(makeLabel(qt(param.label))),
      reset_(makeIconButton(qt(param.key) + ".reset", Glyph::kReset,
                            "Back to " + qt(param.format(param.initial)),
                            [this] { edit(param_->initial); })) {
  setToolTip(plainTip(QString("%1\n\n%2: %3, default %4")
                          .arg(qt(param.help), qt(param.key), qt(param.rangeText()),
                               qt(param.format(param.initial)))));
  reset_->setIconSize({13, 13});
  label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  QBoxLayout* column = makeColumn(this, 0, 1);
  column->setContentsMargins(6, 2, 6, 4);
  QBoxLayout* row = makeRow({}, 2);
  row->addWidget(label_, 1);
  row->addWidget(reset_);
  column->addLayout(row);
  if (param.type == ParamType::kSwitch) {
    check_ = new QCheckBox;
    check_->setObjectName(qt(param.key));
    check_->setAccessibleName(qt(param.label));
    check_->setMinimumHeight(22);
    row->addWidget(check_);
    connect(check_, &QCheckBox::clicked, this, [this](bool on) { edit(on ? 1.0 : 0.0); });
  } else if (param.type == ParamType::kChoice) {
    choice_ = makeChoice(qt(param.key), {});
    for (const std::string& choice : param.choices) choice_->addItem(qt(choice));
    choice_->setAccessibleName(qt(param.label));
    choice_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    choice_->setMinimumWidth(110);
    row->addWidget(choice_);
    connect(choice_, &QComboBox::activated, this, [this](int choice) { edit(choice); });
  } else {
    addNumberControls(*column, *row);
  }
  connect(document_, &Document::paramsChanged, this, &ParamRow::refresh);
  refresh();
}

void ParamRow::addNumberControls(QBoxLayout& column, QBoxLayout& row) {
  number_ = new NumberBox(qt(param_->key), param_->min, param_->max,
                          param_->type == ParamType::kInteger ? 0 : 6, prettyUnit(param_->unit));
  number_->setAccessibleName(qt(param_->label));
  number_->setFixedWidth(
      std::max(82, fontMetrics().horizontalAdvance("0.0002 " + prettyUnit(param_->unit)) + 14));
  number_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  row.addWidget(number_);
  connect(number_, &QDoubleSpinBox::valueChanged, this, &ParamRow::edit);

  slider_ = new QSlider(Qt::Horizontal);
  slider_->setObjectName(qt(param_->key) + ".slider");
  slider_->setRange(0, kSliderSteps);
  slider_->setPageStep(kSliderSteps / 10);
  slider_->setSingleStep(
      param_->type == ParamType::kInteger
          ? static_cast<int>(std::ceil(kSliderSteps / (param_->max - param_->min)))
          : 4);
  guardControl(slider_);
  column.addWidget(slider_);
  connect(slider_, &QSlider::valueChanged, this,
          [this](int position) { edit(param_->valueAt(1.0 * position / kSliderSteps)); });
  connect(slider_, &QSlider::sliderReleased, document_, &Document::endEdit);
}

void ParamRow::edit(double value) {
  Params params = document_->params();
  param_->set(params, value);
  document_->setParams(params, qt(param_->label));
  if (slider_ == nullptr || !slider_->isSliderDown()) document_->endEdit();
}

void ParamRow::refresh() {
  const double value = param_->get(document_->params());
  if (std::exchange(shown_, value) == value) return;
  setRole(label_, isChanged() ? "changed" : "");
  reset_->setVisible(isChanged());
  if (check_ != nullptr) check_->setChecked(value != 0.0);
  if (choice_ != nullptr) choice_->setCurrentIndex(static_cast<int>(value));
  if (number_ == nullptr) return;
  const QSignalBlocker quiet_number(number_);
  const QSignalBlocker quiet_slider(slider_);
  number_->setValue(value);
  if (!slider_->isSliderDown()) slider_->setValue(qRound(kSliderSteps * param_->shareOf(value)));
}

bool ParamRow::matches(const QString& search) const {
  return hasEveryWord(qt(param_->key + ' ' + param_->label + ' ' + param_->help), search);
}

bool hasEveryWord(const QString& text, const QString& search) {
  return std::ranges::all_of(search.split(' ', Qt::SkipEmptyParts), [&](const QString& word) {
    return text.contains(word, Qt::CaseInsensitive);
  });
}

}  // namespace boresight::ui
