#include "ui/replay/param_row.h"

#include <cmath>

#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace boresight::ui {
namespace {

constexpr int kSliderSteps = 200;

/// A range of a decade and a half or more is crossed by ratios.
bool isLogarithmic(const ParamDeclaration& param) {
  return param.min > 0.0 && param.max >= 30.0 * param.min;
}

/// A wide range from zero is crossed by cubes, so that its small values can be reached.
double bend(const ParamDeclaration& param) {
  return param.min == 0.0 && param.max >= 1000.0 ? 3.0 : 1.0;
}

int sliderPosition(const ParamDeclaration& param, double value) {
  const double share =
      isLogarithmic(param)
          ? std::log(value / param.min) / std::log(param.max / param.min)
          : std::pow((value - param.min) / (param.max - param.min), 1.0 / bend(param));
  return static_cast<int>(std::lround(kSliderSteps * share));
}

double sliderValue(const ParamDeclaration& param, int position) {
  const double share = 1.0 * position / kSliderSteps;
  const double value = isLogarithmic(param)
                           ? param.min * std::pow(param.max / param.min, share)
                           : std::lerp(param.min, param.max, std::pow(share, bend(param)));
  const double rounded = param.type == ParamType::kInteger
                             ? std::round(value)
                             : QString::number(value, 'g', isLogarithmic(param) ? 2 : 3).toDouble();
  return std::clamp(rounded, param.min, param.max);
}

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
          [this](int position) { edit(sliderValue(*param_, position)); });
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
  setRole(label_, isChanged() ? "changed" : "");
  reset_->setVisible(isChanged());
  if (check_ != nullptr) check_->setChecked(value != 0.0);
  if (choice_ != nullptr) choice_->setCurrentIndex(static_cast<int>(value));
  if (number_ == nullptr) return;
  const QSignalBlocker quiet_number(number_);
  const QSignalBlocker quiet_slider(slider_);
  number_->setValue(value);
  if (!slider_->isSliderDown()) slider_->setValue(sliderPosition(*param_, value));
}

bool ParamRow::matches(const QString& search) const {
  const QString text = qt(param_->key + ' ' + param_->label + ' ' + param_->help);
  return std::ranges::all_of(search.split(' ', Qt::SkipEmptyParts), [&](const QString& word) {
    return text.contains(word, Qt::CaseInsensitive);
  });
}

}  // namespace boresight::ui
