#include "ui/rig/camera_form.h"

#include <QGridLayout>

#include "core/rig/camera_modes.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_edit.h"
#include "core/rig/sources.h"
#include "core/rig/value_units.h"
#include "io/codecs/image_file.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

constexpr int kMostLensParameters = 12;

void resizeWithinLimits(Rig& rig, std::size_t camera, int width, int height) {
  checkImageSize(width, height, rig.cameras.at(camera).name, {});
  resizeCamera(rig, camera, width, height);
}

/// "+x", or "12° from -y".
QString nearestAxis(const Vector3d& direction) {
  int axis = 0;
  const double degrees = std::acos(std::min(1.0, direction.cwiseAbs().maxCoeff(&axis))) / kDegree;
  const QString name = QString(direction[axis] > 0.0 ? "+" : "−") + "xyz"[axis];
  return degrees < 0.5 ? "along " + name : QString("%1° from %2").arg(degrees, 0, 'f', 0).arg(name);
}

/// A warning that names the cameras whose pose relative to this one is unknown; empty if none is.
QString poseLimit(const Rig& rig, const Camera& camera) {
  std::vector<std::string> apart;
  for (const Camera& other : rig.cameras) {
    if (!rig.places(camera, other)) apart.push_back(other.name);
  }
  if (apart.empty()) return {};
  return qt("Where it is against " + joinNames(apart) +
            " is not known until the IMU is calibrated.");
}

}  // namespace

CameraForm::CameraForm(Session& session) : RigForm(session) {
  addIdentityRows();
  addPoseRows();
  addLensRows();
}

void CameraForm::showCamera(std::size_t camera) {
  camera_ = camera;
  refresh();
}

std::vector<std::optional<std::size_t>> CameraForm::bindings(const Rig& rig) const {
  return matchCameras(
      rig.cameras, session().log() ? session().log()->index().rig.cameras : std::vector<Camera>{});
}

void CameraForm::bind(Rig& rig, std::size_t stream) const {
  const std::vector<std::optional<std::size_t>> before = bindings(rig);
  const std::vector<CameraStream>& streams = session().log()->index().cameras;
  // If another camera had this stream, the two cameras swap streams.
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (before[i] == stream && i != camera_)
      rig.cameras[i].topic = before[camera_] ? streams[before[camera_].value()].name : "";
  }
  bindToTopic(rig.cameras[camera_], streams[stream].name);
  if (!rig.cameras[camera_].lens)
    resizeCamera(rig, camera_, streams[stream].width, streams[stream].height);
}

ProvenanceField* CameraForm::provenanceField(CameraValue value) {
  ProvenanceField* field = provenance_[value] = new ProvenanceField(value);
  std::ignore = numberField(field->deviation(), QString(kValueUnits[value].label) + " deviation",
                            [this, value](Rig& rig, double shown) {
                              setDeviation(rig.cameras[camera_], value,
                                           shown / kValueUnits[value].shown_per_unit);
                            });
  return field;
}

void CameraForm::addIdentityRows() {
  addHeading("Camera");
  name_ = textField("camera_name", "Rename camera", [this](Rig& rig, const std::string& name) {
    const std::vector<std::optional<std::size_t>> before = bindings(rig);
    renameCamera(rig, camera_, name);
    // It may have been bound by its name, and must keep its stream.
    if (before[camera_] && rig.cameras[camera_].topic.empty())
      rig.cameras[camera_].topic = session().log()->index().cameras[before[camera_].value()].name;
  });
  stream_ = choiceField("camera_stream", {}, "Bind camera",
                        [this](Rig& rig, int stream) { bind(rig, stream); });
  topic_ = textField("camera_topic", "Topic", [this](Rig& rig, const std::string& topic) {
    bindToTopic(rig.cameras[camera_], topic);
  });
  topic_->setPlaceholderText("None: binds by name, else in order");
  modality_ = choiceField("camera_modality", {"Visual", "Thermal"}, "Modality",
                          [this](Rig& rig, int choice) {
                            rig.cameras[camera_].modality = static_cast<Modality>(choice);
                          });
  width_ = numberField(new NumberBox("camera_width", 16, kLargestImageSide, 0, "px"), "Image width",
                       [this](Rig& rig, double value) {
                         resizeWithinLimits(rig, camera_, static_cast<int>(value),
                                            rig.cameras[camera_].height);
                       });
  height_ = numberField(new NumberBox("camera_height", 16, kLargestImageSide, 0, "px"),
                        "Image height", [this](Rig& rig, double value) {
                          resizeWithinLimits(rig, camera_, rig.cameras[camera_].width,
                                             static_cast<int>(value));
                        });
  offset_ = numberField(
      new NumberBox("camera_offset", -1e8, 1e8, 6, "ms"), "Time offset",
      [this](Rig& rig, double ms) { rig.cameras[camera_].time_offset = fromSeconds(1e-3 * ms); });
  offset_->setToolTip("IMU time = camera time + offset, at the middle row");
  readout_ = numberField(
      new NumberBox("camera_readout", -1e3 * kLongestReadoutS, 1e3 * kLongestReadoutS, 6, "ms"),
      "Readout time", [this](Rig& rig, double ms) { rig.cameras[camera_].readout_s = ms / 1e3; });
  readout_->setToolTip(plainTip(
      "The time from the top row to the bottom one: 0 for a global shutter, and negative for a "
      "sensor that is read upwards."));
  rows().addRow("Name", name_);
  rows().addRow("Stream", stream_);
  rows().addRow("Topic", topic_);
  rows().addRow("Modality", modality_);
  rows().addRow("Image", makeRow({width_, height_}));
  for (const auto& [value, field] :
       {std::pair(CameraValue::kTimeOffset, offset_), {CameraValue::kReadout, readout_}}) {
    QBoxLayout* row = makeRow({field, provenanceField(value)});
    row->setStretch(0, 1);
    rows().addRow(kValueUnits[value].label, row);
  }
}

void CameraForm::addPoseRows() {
  addHeading("Pose in the body frame");
  for (int axis = 0; axis < 3; ++axis) {
    const QString letter(QChar("xyz"[axis]));
    position_.at(axis) = numberField(new NumberBox("camera_" + letter, -1e6, 1e6, 3, "mm"),
                                     "Position " + letter, [this, axis](Rig& rig, double mm) {
                                       rig.cameras[camera_].body_from_camera.translation[axis] =
                                           1e-3 * mm;
                                     });
    angles_.at(axis) =
        numberField(new NumberBox("camera_about_" + letter, -360, 360, 4, "°"),
                    "Rotation about " + letter, [this](Rig& rig, double /*degrees*/) {
                      rig.cameras[camera_].body_from_camera.rotation = typedRotation();
                    });
    angles_.at(axis)->setToolTip(
        "The camera's axes (x right, y down, z forward) are the body's, turned about the body's x, "
        "then y, then z");
  }
  direction_ = makeParagraph({}, "muted");
  direction_->setObjectName("camera_direction");
  QPushButton* invert = makeButton("camera_invert", "Invert", [this] {
    edit("Invert pose", [this](Rig& rig) {
      rig.cameras[camera_].body_from_camera = rig.cameras[camera_].body_from_camera.inverse();
    });
  });
  invert->setToolTip("For a transform that was written from the body to the camera");
  QBoxLayout* check = makeRow({direction_, invert});
  check->setStretch(0, 1);
  rows().addRow("At x, y, z", makeRow({position_[0], position_[1], position_[2]}));
  rows().addRow(QString(), provenanceField(CameraValue::kPosition));
  rows().addRow("About x, y, z", makeRow({angles_[0], angles_[1], angles_[2]}));
  rows().addRow(QString(), provenanceField(CameraValue::kRotation));
  rows().addRow(check);
  unplaced_ = makeParagraph({}, "warning");
  unplaced_->setObjectName("camera_unplaced");
  rows().addRow(unplaced_);
}

void CameraForm::addLensRows() {
  addHeading("Lens");
  QStringList models{"Not calibrated"};
  std::ranges::transform(kLensModelNames.all(), std::back_inserter(models), qt);
  model_ = choiceField("lens_model", models, "Lens model", [this](Rig& rig, int choice) {
    Camera& camera = rig.cameras[camera_];
    const auto model = static_cast<LensModel>(std::max(choice - 1, 0));
    if (choice == 0) {
      camera.lens.reset();
    } else if (!camera.lens || camera.lens->model() != model) {
      camera.lens = plainLens(camera, model);
    }
  });
  model_->setToolTip("Another model starts without distortion");
  view_ = numberField(new NumberBox("lens_view", 1, 359, 1, "° across"), "Field of view",
                      [this](Rig& rig, double degrees) {
                        Camera& camera = rig.cameras[camera_];
                        camera.lens = withHorizontalView(camera.lens.value(), camera.width,
                                                         kDegree * degrees);
                      });
  view_->setToolTip(
      "The horizontal field of view. A data sheet's gives focal lengths that are good for planning "
      "the overlaps; calibrate before you fly");
  rows().addRow("Model", makeRow({model_, view_}));
  auto* grid = new QGridLayout;
  grid->setHorizontalSpacing(8);
  for (const int column : {0, 2})
    grid->setColumnMinimumWidth(column, fontMetrics().horizontalAdvance("alpha"));
  for (int i = 0; i < kMostLensParameters; ++i) {
    NumberBox* field =
        numberField(new NumberBox(QString("lens_%1").arg(i), -1e6, 1e6, 14, i < 4 ? "px" : ""),
                    "Lens", [this, i](Rig& rig, double value) {
                      std::optional<Lens>& lens = rig.cameras[camera_].lens;
                      std::vector<double> parameters = lens.value().parameters();
                      parameters.at(i) = value;
                      lens = Lens(lens.value().model(), parameters);
                    });
    lens_.emplace_back(makeLabel(), field);
    grid->addWidget(lens_.back().first, i / 2, i % 2 * 2, Qt::AlignRight);
    grid->addWidget(field, i / 2, i % 2 * 2 + 1);
    grid->setColumnStretch(i % 2 * 2 + 1, 1);
  }
  rows().addRow(grid);
  for (const CameraValue value : kLensValues)
    rows().addRow(kValueUnits[value].label, provenanceField(value));
}

Quaterniond CameraForm::typedRotation() const {
  return rotationFromAngles(
      kDegree * Vector3d(angles_[0]->value(), angles_[1]->value(), angles_[2]->value()));
}

void CameraForm::fill() {
  if (camera_ >= rig().cameras.size()) return;
  const Camera& camera = rig().cameras[camera_];
  name_->setText(qt(camera.name));
  topic_->setText(qt(camera.topic));
  modality_->setCurrentIndex(static_cast<int>(camera.modality));
  width_->setValue(camera.width);
  height_->setValue(camera.height);
  offset_->setValue(1e3 * toSeconds(camera.time_offset));
  readout_->setValue(1e3 * camera.readout_s);
  for (ProvenanceField* field : provenance_.items)
    field->showCamera(session().project().rig, camera);
  fillStreams();
  fillPose(camera);
  fillLens(camera);
}

void CameraForm::fillStreams() {
  const Log* log = session().log().get();
  stream_->clear();
  stream_->setEnabled(log != nullptr);
  stream_->setPlaceholderText(log != nullptr ? "None of the log's is left"
                                             : "Open a log to choose one");
  for (std::size_t i = 0; log != nullptr && i < log->index().cameras.size(); ++i) {
    const CameraStream& stream = log->index().cameras[i];
    stream_->addItem(qt(stream.name) + QString("  (%1 × %2, %3 Hz)")
                                           .arg(stream.width)
                                           .arg(stream.height)
                                           .arg(stream.summary().rateHz(), 0, 'f', 0));
  }
  const std::optional<std::size_t> bound = bindings(rig())[camera_];
  stream_->setCurrentIndex(bound ? static_cast<int>(*bound) : -1);
}

void CameraForm::fillPose(const Camera& camera) {
  const Pose& body_from_camera = camera.body_from_camera;
  // A rotation has many triples of angles; the one that the user typed stays.
  const bool as_typed = typedRotation().angularDistance(body_from_camera.rotation) < 1e-9;
  const Vector3d degrees = anglesOf(body_from_camera.rotation) / kDegree;
  for (int axis = 0; axis < 3; ++axis) {
    position_.at(axis)->setValue(1e3 * body_from_camera.translation[axis]);
    if (!as_typed) angles_.at(axis)->setValue(degrees[axis]);
  }
  direction_->setText(QString("Looks %1; the image's top is %2.")
                          .arg(nearestAxis(body_from_camera.rotation * Vector3d::UnitZ()),
                               nearestAxis(body_from_camera.rotation * -Vector3d::UnitY())));
  unplaced_->setText(poseLimit(rig(), camera));
  rows().setRowVisible(unplaced_, !unplaced_->text().isEmpty());
}

void CameraForm::fillLens(const Camera& camera) {
  model_->setCurrentIndex(camera.lens ? static_cast<int>(camera.lens->model()) + 1 : 0);
  view_->setVisible(camera.lens.has_value());
  for (const CameraValue value : kLensValues)
    rows().setRowVisible(provenance_[value], camera.lens.has_value());
  if (camera.lens) view_->setValue(horizontalView(*camera.lens, camera.width) / kDegree);
  const std::vector<std::string> names =
      camera.lens ? lensParameterNames(camera.lens->model()) : std::vector<std::string>{};
  for (std::size_t i = 0; i < lens_.size(); ++i) {
    const auto& [label, field] = lens_[i];
    label->setVisible(i < names.size());
    field->setVisible(i < names.size());
    if (i >= names.size()) continue;
    label->setText(qt(names[i]));
    field->setValue(camera.lens.value().parameters()[i]);
  }
}

}  // namespace boresight::ui
