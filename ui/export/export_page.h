#pragma once

#include <QButtonGroup>
#include <QLineEdit>
#include <QPushButton>
#include <QStackedWidget>
#include <QTabWidget>

#include "core/exchange/export_rig.h"
#include "ui/session/file_actions.h"

namespace boresight::ui {

/// Shows what an export will write, and writes it.
class ExportPage : public QStackedWidget {
 public:
  ExportPage(Session& session, FileActions& files);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  [[nodiscard]] QWidget* makeForm();
  [[nodiscard]] ExportFormat format() const {
    return static_cast<ExportFormat>(formats_->checkedId());
  }
  void prepare();
  void write();
  void say(const QString& message, const char* role);

  Document* document_;
  QButtonGroup* formats_;
  QLineEdit* folder_;
  QPushButton* write_;
  QLabel* message_;
  QTabWidget* preview_;
  Export prepared_;
};

}  // namespace boresight::ui
