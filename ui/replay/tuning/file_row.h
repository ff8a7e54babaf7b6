#pragma once

#include <QLabel>
#include <QToolButton>

#include "core/params/declarations.h"
#include "ui/session/document.h"

namespace boresight::ui {

/// The control of a parameter that names a file.
class FileRow : public QWidget {
 public:
  FileRow(const FileParam& param, Document& document);

  [[nodiscard]] bool matches(const QString& search) const;
  [[nodiscard]] bool isChanged() const { return !path().empty(); }

 protected:
  bool eventFilter(QObject* label, QEvent* event) override;

 private:
  void showName();
  [[nodiscard]] const std::string& path() const {
    return document_->params().learned.*param_->path;
  }
  void setPath(const QString& path);
  void refresh();

  const FileParam* param_;
  Document* document_;
  QLabel* label_;
  QToolButton* reset_;
};

}  // namespace boresight::ui
