#include "ui/rig/provenance_field.h"

#include "core/rig/value_units.h"
#include "ui/widgets/controls.h"
#include "workbench/project/project_tables.h"
#include "workbench/project/rig_values.h"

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

void ProvenanceField::showCamera(const RigVersion& version, const Camera& camera) {
  const auto& [source, deviation] = camera.provenance[value_];
  source_->setText(source ? qt(kValueSourceNames[*source]) : "no source");
  source_->setToolTip(plainTip(qt(describeSource(version, cameraValueKey(camera.name, value_)))));
  deviation_->setValue(kValueUnits[value_].shown_per_unit * deviation.value_or(0.0));
}

}  // namespace boresight::ui
