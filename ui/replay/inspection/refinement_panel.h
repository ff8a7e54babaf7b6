#pragma once

#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "ui/session/session.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// The calibration as the flight has refined it, one camera at a time, and a way to keep it.
class RefinementPanel : public QWidget {
 public:
  /// `show_plot` is given the key of the plot of a value that is clicked.
  RefinementPanel(Session& session, std::function<void(const std::string&)> show_plot);

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }
  void changeEvent(QEvent* event) override;

 private:
  void listCameras();
  void refresh();
  /// Why the values cannot be applied now; empty if they can.
  [[nodiscard]] QString obstacle() const;
  void apply();

  Session* session_;
  QComboBox* cameras_;
  QPushButton* apply_;
  TableView* table_;
  QLabel* note_;
  std::string applied_;         ///< The text of the rig that was last made here.
  bool camera_chosen_ = false;  ///< Whether the user has chosen a camera for this log.
};

}  // namespace boresight::ui
