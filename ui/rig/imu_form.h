#pragma once

#include <QLabel>
#include <QPushButton>
#include <vector>

#include "ui/rig/mountings.h"
#include "ui/rig/rig_form.h"

namespace boresight::ui {

/// The rig's IMU, and whether the cameras are placed against it.
class ImuForm : public RigForm {
 public:
  explicit ImuForm(Session& session);

 protected:
  void fill() override;

 private:
  /// Its first entry is for none; `change` is given the mounting chosen.
  [[nodiscard]] QComboBox* mountingField(
      const QString& name, const QString& unstated, const std::vector<Mounting>& mountings,
      const std::function<void(Rig&, std::optional<Quaterniond>)>& change);
  QComboBox* present_;
  QComboBox* body_;
  QLineEdit* topic_;
  NumberBox* rate_;
  std::vector<NumberBox*> noise_;
  QLabel* correction_;
  QPushButton* forget_;
  QComboBox* airframe_;
  QComboBox* beam_;
};

}  // namespace boresight::ui
