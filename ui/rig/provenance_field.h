#pragma once

#include <QLabel>

#include "ui/widgets/number_box.h"
#include "workbench/project/rig_version.h"

namespace boresight::ui {

/// Where one of a camera's values comes from, and a field for its standard deviation.
class ProvenanceField : public QWidget {
 public:
  explicit ProvenanceField(CameraValue value);

  /// In the unit that is shown; zero stands for none.
  [[nodiscard]] NumberBox* deviation() const { return deviation_; }
  void showCamera(const RigVersion& version, const Camera& camera);

 private:
  CameraValue value_;
  QLabel* source_;
  NumberBox* deviation_;
};

}  // namespace boresight::ui
