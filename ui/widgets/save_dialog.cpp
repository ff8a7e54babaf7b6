#include "ui/widgets/save_dialog.h"

#include <QBuffer>
#include <QRegularExpression>

namespace boresight::ui {

QString askWhereToSave(QWidget* parent, const QString& title, const QString& proposed,
                       const QString& filter, QFileDialog::Options options) {
  const QString suffix = QFileInfo(proposed).suffix();
  QFileDialog dialog(parent, title, proposed, filter);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setOptions(options);
  dialog.setDefaultSuffix(suffix);
  while (dialog.exec() == QDialog::Accepted) {
    // The default suffix is not added to a name with a dot in it, such as "quad v1.2".
    QString file = dialog.selectedFiles().value(0);
    if (filter.contains(QRegularExpression(
            "\\*\\." + QRegularExpression::escape(QFileInfo(file).suffix()) + "[ )]",
            QRegularExpression::CaseInsensitiveOption)))
      return file;
    file += '.' + suffix;
    if (!QFileInfo::exists(file) || options.testFlag(QFileDialog::DontConfirmOverwrite))
      return file;
    dialog.selectFile(file);
  }
  return {};
}

QString askAndSave(QWidget* parent, const QString& title, const QString& proposed,
                   const std::string& bytes, const OutputGuard& guard) {
  const QString suffix = QFileInfo(proposed).suffix();
  QString file =
      askWhereToSave(parent, title, proposed,
                     suffix == "yaml" ? kYamlFilter : suffix.toUpper() + " (*." + suffix + ")");
  if (!file.isEmpty()) std::ignore = guard.write(file.toStdString(), bytes);
  return file;
}

std::string pictureOf(QWidget& widget) {
  QBuffer png;
  widget.grab().save(&png, "PNG");
  return png.data().toStdString();
}

}  // namespace boresight::ui
