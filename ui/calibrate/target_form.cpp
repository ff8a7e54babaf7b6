#include "ui/calibrate/target_form.h"

#include <QFileDialog>

#include "calib/target/printout.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace boresight::ui {

TargetForm::TargetForm(Session& session, FileActions& files)
    : session_(&session),
      files_(&files),
      type_(makeChoice("target_type", {})),
      fields_(new QFormLayout),
      preview_(new FigureView("target_preview")),
      message_(makeParagraph({}, "error")) {
  for (const std::string& title : kTargetTypeTitles.all()) type_->addItem(sentence(qt(title)));
  message_->setObjectName("target_message");
  fields_->setVerticalSpacing(4);
  preview_->setFixedHeight(120);
  QBoxLayout* column = makeColumn(this, 0, 6);
  QBoxLayout* top = makeRow({type_, makeFileMenu()});
  top->setStretch(0, 1);
  column->addLayout(top);
  column->addLayout(fields_);
  column->addWidget(message_);
  column->addWidget(preview_);
  connect(type_, &QComboBox::activated, this, [this](int type) {
    if (static_cast<TargetType>(type) == target_.type) return;
    showTarget(session_->project().boardOfType(static_cast<TargetType>(type)));
    store();
  });
  connect(files_, &FileActions::targetOpened, this, &TargetForm::open);
  connect(&session.document(), &Document::projectChanged, this, &TargetForm::followProject);
  connect(session_, &Session::logOpened, this, &TargetForm::followProject);
  showTarget({});
}

QPushButton* TargetForm::makeFileMenu() {
  auto* menu = new QMenu(this);
  menu->addAction("Open a target…", this, [this] {
    const QString file = QFileDialog::getOpenFileName(this, "Open a target", {},
                                                      "YAML (*.yaml *.yml);;All files (*)");
    if (!file.isEmpty()) open(file);
  });
  const auto add = [&](const QString& text, const QString& name,
                       std::string (*bytes)(const Board&)) {
    QAction* action = menu->addAction(
        text + "…", this, [=, this] { files_->saveAs(text, name, bytes(Board(target_))); });
    connect(this, &TargetForm::changed, action, [this, action] { action->setEnabled(valid_); });
  };
  add("Save the target", "target.yaml",
      [](const Board& board) { return formatTarget(board.target()); });
  add("Save a PDF to print", "target.pdf",
      [](const Board& board) { return printTarget(board).pdf; });
  add("Save an SVG to cut", "target.svg", cuttingSvg);
  auto* button = new QPushButton("File ");
  button->setObjectName("target_file");
  button->setMenu(menu);
  return button;
}

void TargetForm::open(const QString& path) {
  try {
    showTarget(readTarget(YamlValue::load(path.toStdString())));
    store();
  } catch (const Error& error) {
    Q_EMIT files_->failed(error.what());
  }
}

std::optional<Target> TargetForm::target() const {
  return valid_ ? std::optional(target_) : std::nullopt;
}

void TargetForm::followProject() {
  const Target board = session_->project().boardOf(session_->recordingId()).value_or(Target());
  if (std::exchange(stored_, board) != board) showTarget(board);
}

void TargetForm::store() {
  if (!valid_) return;
  stored_ = target_;
  session_->document().edit("Describe the board", [this](Project& project) {
    project.setBoard(target_, session_->recordingId());
  });
}

void TargetForm::showTarget(const Target& target) {
  target_ = target;
  type_->setCurrentIndex(static_cast<int>(target.type));
  makeFields();
  check();
}

void TargetForm::makeFields() {
  while (fields_->rowCount() > 0) fields_->removeRow(0);
  for (const TargetField& field : targetFields(target_.type)) {
    // Boards are measured in millimetres.
    const bool length = *field.unit != 0;
    const double unit = length ? 1e3 : 1.0;
    auto* box = new NumberBox(QString("target_") + field.key, unit * field.min, unit * field.max,
                              field.count != nullptr ? 0 : 4, length ? "mm" : "");
    box->setValue(field.count != nullptr ? target_.*field.count : unit * target_.*field.size);
    box->setSingleStep(field.count != nullptr || length ? 1.0 : 0.05);
    connect(box, &QDoubleSpinBox::valueChanged, this, [this, field, unit](double value) {
      if (field.count != nullptr) {
        target_.*field.count = static_cast<int>(value);
        target_.ids.clear();
        target_.turns.clear();
      } else {
        target_.*field.size = value / unit;
      }
      check();
      store();
    });
    fields_->addRow(field.label, box);
  }
  if (target_.type == TargetType::kCirclegrid) {
    auto* staggered = new QCheckBox("Asymmetric");
    staggered->setChecked(target_.staggered);
    connect(staggered, &QCheckBox::toggled, this, [this](bool on) {
      target_.staggered = on;
      check();
      store();
    });
    fields_->addRow("", staggered);
  }
  if (target_.coded() && target_.type != TargetType::kAprilgrid) {
    QComboBox* dictionary = makeChoice("target_dictionary", {});
    for (const std::string& name : dictionaryNames()) dictionary->addItem(qt(name).mid(5));
    dictionary->setCurrentText(qt(target_.dictionary).mid(5));
    connect(dictionary, &QComboBox::currentIndexChanged, this, [this](int number) {
      target_.dictionary = dictionaryNames().at(number);
      check();
      store();
    });
    fields_->addRow("Dictionary", dictionary);
  }
}

void TargetForm::check() {
  try {
    checkTarget(target_, {});
    preview_->setFigure(
        [picture = pictureOf(Board(target_), 240)](Canvas& canvas, const Area& area) {
          canvas.paint(fitInto(area, {picture.width, picture.height}), picture, true);
        });
    valid_ = true;
  } catch (const Error& error) {
    message_->setText(sentence(error.what()));
    valid_ = false;
  }
  message_->setVisible(!valid_);
  preview_->setVisible(valid_);
  Q_EMIT changed();
}

}  // namespace boresight::ui
