#include "ui/widgets/controls.h"

#include <QApplication>
#include <QKeyEvent>
#include <QStyle>

namespace boresight::ui {
namespace {

class ControlGuard final : public QObject {
 public:
  using QObject::QObject;

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::ShortcutOverride) {
      // The playback shortcuts use the same keys as a slider. The control takes them while it has
      // the focus.
      const int key = dynamic_cast<QKeyEvent&>(*event).key();
      if (key >= Qt::Key_Home && key <= Qt::Key_PageDown) event->accept();
    }
    if (event->type() != QEvent::Wheel) return false;
    event->ignore();
    return true;
  }
};

}  // namespace

QString prettyUnit(const std::string& unit) {
  if (unit == "x") return "×";
  return qt(unit)
      .replace("^2", "²")
      .replace("^3", "³")
      .replace("sqrt(Hz)", "√Hz")
      .replace("sigma", "σ");
}

QString formatLength(double metres) {
  if (metres < 0.1) return QString("%1 mm").arg(1e3 * metres, 0, 'f', metres < 0.01 ? 1 : 0);
  return QString("%1 m").arg(metres, 0, 'f', metres < 10.0 ? 2 : 1);
}

QString plainTip(const QString& text) {
  return "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

QString sentence(QString text) {
  const QString word = text.section(' ', 0, 0);
  if (!word.isEmpty() && word.size() > 2 &&
      std::ranges::all_of(word, [](QChar c) { return c.isLetter(); }))
    text[0] = text[0].toUpper();
  return text;
}

void setRole(QWidget* widget, const char* role) {
  if (widget->property("role") == role) return;
  widget->setProperty("role", role);
  widget->style()->unpolish(widget);
  widget->style()->polish(widget);
}

const char* severityRole(Severity severity) {
  return std::array{"muted", "warning", "error"}.at(static_cast<std::size_t>(severity));
}

QLabel* makeLabel(const QString& text, const char* role) {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  label->setProperty("role", role);
  return label;
}

QLabel* makeParagraph(const QString& text, const char* role) {
  QLabel* label = makeLabel(text, role);
  label->setWordWrap(true);
  label->setMinimumWidth(1);  // A long path must not widen the window.
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  return label;
}

QPushButton* makeButton(const QString& name, const QString& text,
                        const std::function<void()>& action, const char* role) {
  auto* button = new QPushButton(text);
  button->setObjectName(name);
  button->setProperty("role", role);
  QObject::connect(button, &QPushButton::clicked, button, action);
  return button;
}

QToolButton* makeIconButton(const QString& name, Glyph glyph, const QString& tip,
                            const std::function<void()>& action) {
  auto* button = new QToolButton;
  button->setObjectName(name);
  button->setIcon(icon(glyph));
  button->setToolTip(tip);
  button->setAccessibleName(tip);
  button->setFocusPolicy(Qt::TabFocus);
  QObject::connect(button, &QToolButton::clicked, button, action);
  return button;
}

QPushButton* makeMenuButton(const QString& name, const QString& text, QMenu* menu) {
  auto* button = new QPushButton(text);
  button->setObjectName(name);
  button->setMenu(menu);
  button->setFocusPolicy(Qt::TabFocus);
  return button;
}

QAction* makeAction(QObject* parent, const char* name, const QString& text,
                    const QKeySequence& keys, const std::function<void()>& run) {
  auto* action = new QAction(text, parent);
  action->setObjectName(name);
  action->setShortcut(keys);
  QObject::connect(action, &QAction::triggered, action, run);
  return action;
}

QComboBox* makeChoice(const QString& name, const QStringList& choices) {
  auto* choice = new QComboBox;
  choice->setObjectName(name);
  choice->addItems(choices);
  choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  choice->setMinimumContentsLength(6);
  guardControl(choice);
  return choice;
}

QProgressBar* makeProgressBar() {
  auto* bar = new QProgressBar;
  bar->setTextVisible(false);
  bar->setFixedHeight(4);
  return bar;
}

QBoxLayout* makeRow(std::initializer_list<QWidget*> widgets, int spacing) {
  auto* row = new QHBoxLayout;
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(spacing);
  for (QWidget* widget : widgets) {
    if (widget != nullptr) {
      row->addWidget(widget);
    } else {
      row->addStretch(1);
    }
  }
  return row;
}

QBoxLayout* makeColumn(QWidget* parent, int margin, int spacing) {
  auto* column = new QVBoxLayout(parent);
  column->setContentsMargins(margin, margin, margin, margin);
  column->setSpacing(spacing);
  return column;
}

void commitTyping() {
  if (QWidget* field = QApplication::focusWidget()) {
    field->clearFocus();
    field->setFocus();
  }
}

void guardControl(QWidget* control) {
  control->setFocusPolicy(Qt::StrongFocus);
  control->installEventFilter(new ControlGuard(control));
}

}  // namespace boresight::ui
