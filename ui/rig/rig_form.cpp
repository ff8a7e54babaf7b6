#include "ui/rig/rig_form.h"

#include "core/rig/sources.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

RigForm::RigForm(Session& session)
    : session_(&session), rows_(new QFormLayout), message_(makeParagraph({}, "error")) {
  message_->setObjectName("rig_error");
  message_->hide();
  rows_->setVerticalSpacing(5);
  QBoxLayout* column = makeColumn(this, 0, 6);
  column->setContentsMargins(0, 0, 6, 0);
  column->addWidget(message_);
  column->addLayout(rows_);
  column->addStretch(1);
}

void RigForm::refresh() {
  message_->hide();
  filling_ = true;
  fill();
  filling_ = false;
}

void RigForm::addHeading(const QString& text) {
  QLabel* heading = makeLabel(text, "heading");
  heading->setContentsMargins(0, rows_->rowCount() == 0 ? 0 : 8, 0, 0);
  rows_->addRow(heading);
}

void RigForm::edit(const QString& what, const std::function<void(Rig&)>& change) {
  if (filling_) return;
  try {
    Rig changed = rig();
    change(changed);
    for (std::size_t i = 0; i < changed.cameras.size(); ++i)
      markTyped(rig().cameras.at(i), changed.cameras[i]);
    session_->document().setRig(changed, what);
  } catch (const Error& error) {
    refresh();
    message_->setText(sentence(error.what()));
    message_->show();
  }
}

NumberBox* RigForm::numberField(NumberBox* field, const QString& what,
                                const std::function<void(Rig&, double)>& change) {
  field->setAccessibleName(what);
  connect(field, &NumberBox::valueChanged, this,
          [=, this](double value) { edit(what, [&](Rig& changed) { change(changed, value); }); });
  return field;
}

QLineEdit* RigForm::textField(const QString& name, const QString& what,
                              const std::function<void(Rig&, const std::string&)>& change) {
  auto* field = new QLineEdit;
  field->setObjectName(name);
  field->setMaxLength(200);
  connect(field, &QLineEdit::editingFinished, this, [=, this] {
    if (field->isModified())
      edit(what, [&](Rig& changed) { change(changed, field->text().trimmed().toStdString()); });
  });
  return field;
}

QComboBox* RigForm::choiceField(const QString& name, const QStringList& choices,
                                const QString& what, const std::function<void(Rig&, int)>& change) {
  QComboBox* field = makeChoice(name, choices);
  connect(field, &QComboBox::activated, this,
          [=, this](int choice) { edit(what, [&](Rig& changed) { change(changed, choice); }); });
  return field;
}

}  // namespace boresight::ui
