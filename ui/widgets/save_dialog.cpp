#include "ui/widgets/save_dialog.h"

#include <QBuffer>
#include <QFileDialog>

#include "io/output/output_guard.h"

namespace boresight::ui {

QString askAndSave(QWidget* parent, const QString& title, const QString& name,
                   const std::string& bytes) {
  const QString suffix = QFileInfo(name).suffix();
  QString file = QFileDialog::getSaveFileName(
      parent, title, name,
      suffix == "yaml" ? kYamlFilter : suffix.toUpper() + " (*." + suffix + ")");
  if (!file.isEmpty()) OutputGuard().write(file.toStdString(), bytes);
  return file;
}

std::string pictureOf(QWidget& widget) {
  QBuffer png;
  widget.grab().save(&png, "PNG");
  return png.data().toStdString();
}

}  // namespace boresight::ui
