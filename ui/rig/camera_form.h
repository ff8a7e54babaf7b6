#pragma once

#include <array>
#include <vector>

#include "ui/rig/provenance_field.h"
#include "ui/rig/rig_form.h"

namespace boresight::ui {

/// Every value of one camera.
class CameraForm : public RigForm {
 public:
  explicit CameraForm(Session& session);

  void showCamera(std::size_t camera);

 protected:
  void fill() override;

 private:
  void addIdentityRows();
  void addLensRows();
  void addPoseRows();
  [[nodiscard]] ProvenanceField* provenanceField(CameraValue value);
  void fillStreams();
  void fillLens(const Camera& camera);
  void fillPose(const Camera& camera);
  /// For each camera of `rig`, its stream in the open log.
  [[nodiscard]] std::vector<std::optional<std::size_t>> bindings(const Rig& rig) const;
  void bind(Rig& rig, std::size_t stream) const;
  [[nodiscard]] Quaterniond typedRotation() const;

  std::size_t camera_ = 0;
  QLineEdit* name_ = nullptr;
  QComboBox* stream_ = nullptr;
  QLineEdit* topic_ = nullptr;
  QComboBox* modality_ = nullptr;
  NumberBox* width_ = nullptr;
  NumberBox* height_ = nullptr;
  NumberBox* offset_ = nullptr;
  NumberBox* readout_ = nullptr;
  PerCameraValue<ProvenanceField*> provenance_;
  QComboBox* model_ = nullptr;
  NumberBox* view_ = nullptr;
  std::vector<std::pair<QLabel*, NumberBox*>> lens_;
  std::array<NumberBox*, 3> position_{};
  std::array<NumberBox*, 3> angles_{};  ///< About x, y and z.
  QLabel* direction_ = nullptr;
  QLabel* unplaced_ = nullptr;
};

}  // namespace boresight::ui
