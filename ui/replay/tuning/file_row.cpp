#include "ui/replay/tuning/file_row.h"

#include <QEvent>
#include <QFileDialog>
#include <QFileInfo>

#include "ui/replay/tuning/param_row.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

FileRow::FileRow(const FileParam& param, Document& document)
    : param_(&param),
      document_(&document),
      label_(makeLabel()),
      reset_(makeIconButton(qt(param.key) + ".reset", Glyph::kReset, "Use none",
                            [this] { setPath({}); })) {
  label_->setObjectName(qt(param.key) + ".name");
  label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  label_->installEventFilter(this);
  reset_->setIconSize({13, 13});
  QPushButton* open = makeButton(qt(param.key), "Open…", [this] {
    const QString file = QFileDialog::getOpenFileName(
        this, "Open the " + qt(param_->label).toLower() + "'s ONNX file",
        QFileInfo(qt(path())).path(), "ONNX models (*.onnx);;All files (*)");
    if (!file.isEmpty()) setPath(file);
  });
  QBoxLayout* layout = makeRow({label_, reset_, open}, 2);
  layout->setStretch(0, 1);
  layout->setContentsMargins(6, 2, 6, 4);
  setLayout(layout);
  connect(document_, &Document::paramsChanged, this, &FileRow::refresh);
  refresh();
}

void FileRow::setPath(const QString& path) {
  Params params = document_->params();
  params.learned.*param_->path = path.toStdString();
  document_->replaceParams(params, qt(param_->label));
}

void FileRow::showName() {
  const QString text =
      qt(param_->label) + ": " + (isChanged() ? QFileInfo(qt(path())).fileName() : "none");
  label_->setText(label_->fontMetrics().elidedText(text, Qt::ElideRight, label_->width()));
}

bool FileRow::eventFilter(QObject* /*label*/, QEvent* event) {
  if (event->type() == QEvent::Resize || event->type() == QEvent::FontChange) showName();
  return false;
}

void FileRow::refresh() {
  showName();
  setToolTip(
      plainTip(qt(param_->help + "\n\n" + param_->key + ": " + (isChanged() ? path() : "none"))));
  setRole(label_, isChanged() ? "changed" : "");
  reset_->setVisible(isChanged());
}

bool FileRow::matches(const QString& search) const {
  return hasEveryWord(qt(param_->key + " ONNX " + param_->label + ' ' + param_->help), search);
}

}  // namespace boresight::ui
