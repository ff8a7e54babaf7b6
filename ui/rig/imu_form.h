#pragma once

#include <QLabel>
#include <QPushButton>
#include <vector>

#include "ui/rig/rig_form.h"

namespace boresight::ui {

/// The rig's IMU, and whether the cameras are placed against it.
class ImuForm : public RigForm {
 public:
  explicit ImuForm(Session& session);

 protected:
  void fill() override;

 private:
  QComboBox* present_;
  QComboBox* body_;
  QLineEdit* topic_;
  NumberBox* rate_;
  std::vector<NumberBox*> noise_;
  QLabel* correction_;
  QPushButton* forget_;
};

}  // namespace boresight::ui
