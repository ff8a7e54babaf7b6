#pragma once

#include <QButtonGroup>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QStackedWidget>
#include <QTabWidget>

#include "io/exchange/export_rig.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/number_box.h"

namespace boresight::ui {

/// Shows what an export will write and what it will replace, and writes it.
class ExportPage : public QStackedWidget {
 public:
  ExportPage(Session& session, FileActions& files);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  [[nodiscard]] QWidget* makeForm();
  void addFormats(QBoxLayout& column);
  [[nodiscard]] ExportFormat format() const {
    return static_cast<ExportFormat>(formats_->checkedId());
  }
  [[nodiscard]] std::filesystem::path folder() const;
  [[nodiscard]] QString usualFolder() const;
  [[nodiscard]] std::vector<std::string> chosenCameras() const;

  void listCameras();
  void prepare();
  void showPrepared(const Export& prepared, const QString& problem);
  void showChanges();
  void write();
  void say(const QString& message, const char* role);

  Session* session_;
  Document* document_;
  FileActions* files_;
  QButtonGroup* formats_;
  QLabel* description_;
  QListWidget* cameras_;
  QWidget* rate_row_;
  NumberBox* rate_;
  QLineEdit* folder_;
  QString offered_;
  QPushButton* write_;
  QLabel* message_;
  QLabel* warnings_;
  QTabWidget* preview_;
  Background background_;
  Export prepared_;
};

}  // namespace boresight::ui
