#include "ui/rig/provenance_field.h"

#include "core/rig/value_units.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

ProvenanceField::ProvenanceField(CameraValue value)
    : value_(value),
      source_(makeLabel({}, "muted")),
      deviation_(
          new NumberBox(qt("deviation_" + kCameraValueNames[value]), 0.0,
                        kValueUnits[value].shown_per_unit * kValueUnits[value].most_deviation, 5,
                        value == CameraValue::kRotation ? "°" : kValueUnits[value].shown_unit)) {
  source_->setObjectName(qt("source_" + kCameraValueNames[value]));
  source_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  source_->setMinimumWidth(fontMetrics().horizontalAdvance("no source"));
  deviation_->setSpecialValueText("default");
  deviation_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  deviation_->setFixedWidth(fontMetrics().horizontalAdvance("0.00000 mm") + 18);
  deviation_->setToolTip(plainTip(
      "The standard deviation: how far a flight may move this value. Type 0 to leave that to the "
      "estimator, which gives a typed value more room than a measured one."));
  QBoxLayout* row = makeRow({source_, makeLabel("±", "muted"), deviation_});
  row->setStretch(0, 1);
  setLayout(row);
}

void ProvenanceField::showCamera(const Camera& camera) {
  constexpr std::array kOrigins{
      "It was measured on a calibration board.", "It was refined in a flight.",
      "It was read from another tool's file, or from a log.", "It was typed."};
  const auto& [source, deviation] = camera.provenance[value_];
  source_->setText(source ? qt(kValueSourceNames[*source]) : "no source");
  source_->setToolTip(source ? kOrigins.at(static_cast<std::size_t>(*source))
                             : "The rig does not say where this value comes from.");
  deviation_->setValue(kValueUnits[value_].shown_per_unit * deviation.value_or(0.0));
}

}  // namespace boresight::ui
