#pragma once

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <functional>

#include "ui/session/session.h"
#include "ui/widgets/number_box.h"

namespace boresight::ui {

/// A form whose fields edit the document's rig. An edit that throws is explained, and not made.
/// A camera's value that an edit changes counts as typed.
class RigForm : public QWidget {
 public:
  /// Shows the rig's values, without editing it.
  void refresh();

 protected:
  explicit RigForm(Session& session);

  virtual void fill() = 0;
  [[nodiscard]] Session& session() const { return *session_; }
  [[nodiscard]] const Rig& rig() const { return session_->document().rig(); }
  [[nodiscard]] QFormLayout& rows() const { return *rows_; }

  void addHeading(const QString& text);
  void edit(const QString& what, const std::function<void(Rig&)>& change);

  /// Fields that call `change` when the user has entered a value.
  [[nodiscard]] NumberBox* numberField(NumberBox* field, const QString& what,
                                       const std::function<void(Rig&, double)>& change);
  [[nodiscard]] QLineEdit* textField(const QString& name, const QString& what,
                                     const std::function<void(Rig&, const std::string&)>& change);
  [[nodiscard]] QComboBox* choiceField(const QString& name, const QStringList& choices,
                                       const QString& what,
                                       const std::function<void(Rig&, int)>& change);

 private:
  Session* session_;
  QFormLayout* rows_;
  QLabel* message_;
  bool filling_ = false;
};

}  // namespace boresight::ui
