#include "ui/rig/imu_form.h"

#include "core/rig/rig_fields.h"
#include "io/exchange/rig_templates.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

namespace {

/// Selects the mounting that matches `rotation`. An unlisted rotation shows the placeholder.
void showMounting(QComboBox& field, const std::vector<Mounting>& mountings,
                  const std::optional<Quaterniond>& rotation) {
  const auto found = std::ranges::find_if(mountings, [&](const Mounting& mounting) {
    return rotation && mounting.rotation.angularDistance(*rotation) < 1e-6;
  });
  const int unlisted = rotation ? -1 : 0;
  field.setCurrentIndex(found != mountings.end() ? static_cast<int>(found - mountings.begin()) + 1
                                                 : unlisted);
}

}  // namespace

QComboBox* ImuForm::mountingField(
    const QString& name, const QString& unstated, const std::vector<Mounting>& mountings,
    const std::function<void(Rig&, std::optional<Quaterniond>)>& change) {
  QStringList names{unstated};
  for (const Mounting& mounting : mountings) names << mounting.name;
  QComboBox* field = choiceField(name, names, "Mounting", [=](Rig& rig, int choice) {
    change(rig, choice > 0 ? std::optional(mountings.at(choice - 1).rotation) : std::nullopt);
  });
  field->setPlaceholderText("As in the rig's file");
  return field;
}

ImuForm::ImuForm(Session& session)
    : RigForm(session),
      present_(choiceField("imu_present", {"Not known", "Known"}, "IMU",
                           [](Rig& rig, int known) {
                             rig.imu = known != 0 ? std::optional(rig.imu.value_or(
                                                        rigFromTemplate("stereo").imu.value()))
                                                  : std::nullopt;
                           })),
      body_(choiceField("imu_body", {"The IMU", "The cameras only"}, "Body frame",
                        [](Rig& rig, int choice) { rig.body = static_cast<BodyFrame>(choice); })),
      topic_(textField("imu_topic", "IMU topic",
                       [](Rig& rig, const std::string& topic) { rig.imu.value().topic = topic; })),
      rate_(numberField(new NumberBox("imu_rate", kSlowestRateHz, kFastestRateHz, 3, "Hz"),
                        "IMU rate", [](Rig& rig, double hz) { rig.imu.value().rate_hz = hz; })),
      correction_(makeParagraph({}, "muted")),
      forget_(makeButton("imu_forget", "Forget it",
                         [this] {
                           edit("IMU correction",
                                [](Rig& rig) { rig.imu.value().correction.reset(); });
                         })),
      airframe_(mountingField("imu_airframe", "x forward, z up or down", imuMountings(),
                              [](Rig& rig, const std::optional<Quaterniond>& rotation) {
                                rig.imu.value().airframe_from_imu = rotation;
                              })),
      beam_(mountingField("range_beam", "Along the first camera", beamMountings(),
                          [](Rig& rig, const std::optional<Quaterniond>& rotation) {
                            const Vector3d position =
                                rig.body_from_range_finder.value_or(Pose{}).translation;
                            rig.body_from_range_finder =
                                rotation ? std::optional(Pose{*rotation, position}) : std::nullopt;
                          })) {
  airframe_->setToolTip("Only a barometer model needs this");
  present_->setToolTip("It starts with the values of a typical MEMS sensor");
  body_->setToolTip(
      "The frame that the cameras' poses are given in. The estimator needs them against the IMU.");
  addHeading("IMU");
  rows().addRow("Body frame", body_);
  rows().addRow("Noise and rate", present_);
  rows().addRow("Topic", topic_);
  rows().addRow("Rate", rate_);
  addHeading("Noise, as continuous densities");
  for (const NoiseField& field : kNoiseFields) {
    noise_.push_back(numberField(
        new NumberBox(field.key, kLeastNoise, kMostNoise, 14, prettyUnit(field.unit)), field.label,
        [&field](Rig& rig, double value) { rig.imu.value().noise.*field.member = value; }));
    rows().addRow(field.label, noise_.back());
  }
  addHeading("Mounting");
  rows().addRow("In the airframe", airframe_);
  rows().addRow("Range finder", beam_);
  addHeading("Correction");
  correction_->setObjectName("imu_correction");
  rows().addRow(correction_);
  rows().addRow("", forget_);
}

void ImuForm::fill() {
  const std::optional<Imu>& imu = rig().imu;
  present_->setCurrentIndex(imu ? 1 : 0);
  body_->setCurrentIndex(static_cast<int>(rig().body));
  topic_->setEnabled(imu.has_value());
  topic_->setText(imu ? qt(imu->topic) : "");
  const auto show = [&](NumberBox* field, double value) {
    field->setEnabled(imu.has_value());
    field->setValue(value);
    if (!imu) field->clear();
  };
  const std::optional<ImuCorrection> correction = imu.value_or(Imu{}).correction;
  const ImuCorrection shown = correction.value_or(ImuCorrection{});
  correction_->setText(correction
                           ? QString("Biases of %1 °/s and %2 m/s²%3.")
                                 .arg(shown.bias.gyro.norm() / kDegree, 0, 'f', 2)
                                 .arg(shown.bias.accel.norm(), 0, 'f', 3)
                                 .arg(shown.hasMatrices() ? "; unit, scale and misalignment" : "")
                           : "None. The Calibrate page's IMU step finds one.");
  airframe_->setEnabled(imu.has_value());
  showMounting(*airframe_, imuMountings(), imu.value_or(Imu{}).airframe_from_imu);
  const std::optional<Pose>& range_finder = rig().body_from_range_finder;
  showMounting(*beam_, beamMountings(),
               range_finder ? std::optional(range_finder->rotation) : std::nullopt);
  forget_->setEnabled(correction.has_value());
  show(rate_, imu.value_or(Imu{}).rate_hz);
  for (std::size_t i = 0; i < noise_.size(); ++i)
    show(noise_[i], imu.value_or(Imu{}).noise.*kNoiseFields.at(i).member);
}

}  // namespace boresight::ui
