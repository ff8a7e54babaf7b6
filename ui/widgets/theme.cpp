#include "ui/widgets/theme.h"

#include <QApplication>
#include <QPalette>
#include <array>

namespace boresight::ui {
namespace {

constexpr const char* kStyle = R"(
QToolTip { color: %TEXT; background: %PANEL; border: 1px solid %LINE; padding: 4px; }
QMenuBar, QStatusBar, #rail, #side { background: %PANEL; }
QStatusBar { border-top: 1px solid %LINE; color: %MUTED; }
QStatusBar::item { border: none; }
#rail { border-right: 1px solid %LINE; }
#side { border-left: 1px solid %LINE; }
#setup { background: %PANEL; border-right: 1px solid %LINE; }
QTableWidget { outline: 0; background: transparent; border: none; }
QTableWidget::item { border-bottom: 1px solid %LINE; padding: 0 6px; }
QTableWidget[role="selectable"]::item:selected { background: %LINE; color: %TEXT; }
QHeaderView, QHeaderView::section { background: transparent; color: %MUTED; border: none; }
QHeaderView::section { border-bottom: 1px solid %LINE; padding: 3px 6px; }
#rail QToolButton { border: none; border-left: 3px solid transparent; border-radius: 0; padding: 10px 0; color: %MUTED; }
#rail QToolButton:checked { border-left-color: %ACCENT; background: %WINDOW; color: %TEXT; }
QToolButton { border: 1px solid transparent; border-radius: 4px; padding: 3px; }
QToolButton:hover { background: %LINE; }
QToolButton:focus { border-color: %ACCENT; }
QToolButton::menu-indicator { image: none; }
QToolButton[role="chip"] { color: %MUTED; padding: 2px 3px; }
QToolButton[role="chip"]:checked { color: %TEXT; background: %PANEL; border-color: %LINE; }
QToolButton[role="link"] { color: %ACCENT; padding: 2px 4px; }
QToolButton[role="section"] { font-weight: 600; border: none; padding: 5px 2px; }
QPushButton { background: %PANEL; border: 1px solid %LINE; border-radius: 4px; padding: 5px 12px; }
QPushButton:hover, QPushButton:focus { border-color: %ACCENT; }
QPushButton:disabled { color: %MUTED; background: transparent; }
QPushButton[role="primary"]:enabled { background: %ACCENT; border-color: %ACCENT; color: %CANVAS; font-weight: 600; }
QPushButton#doctor { padding: 1px 10px; min-height: 0px; }
QPushButton[role="good"] { color: %GOOD; }
QPushButton[role="warning"] { color: %WARNING; border-color: %WARNING; }
QPushButton[role="error"] { background: %ERROR; border-color: %ERROR; color: %CANVAS; font-weight: 600; }
QDoubleSpinBox { background: %CANVAS; border: 1px solid %LINE; border-radius: 4px; padding: 2px; }
QLineEdit, QPlainTextEdit { background: %CANVAS; border: 1px solid %LINE; border-radius: 4px; padding: 3px; }
QListWidget, QTreeWidget { outline: 0; selection-background-color: %LINE; background: %CANVAS; border: 1px solid %LINE; border-radius: 4px; }
QMenu { background: %PANEL; border: 1px solid %LINE; }
QMenu::item:selected { background: %LINE; }
QMenu::item:disabled { color: %MUTED; }
QRadioButton::indicator { width: 12px; height: 12px; border: 1px solid %MUTED; border-radius: 7px; }
QRadioButton::indicator:checked { width: 6px; height: 6px; border: 4px solid %ACCENT; }
QCheckBox::indicator:unchecked, QListWidget::indicator:unchecked { width: 12px; height: 12px; border: 1px solid %MUTED; }
QListWidget::item, QTreeWidget::item { padding: 4px 2px; }
QListWidget::item:selected, QTreeWidget::item:selected, QTreeWidget::branch:selected { background: %LINE; color: %TEXT; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 2px; }
QLineEdit:focus, QDoubleSpinBox:focus { border-color: %ACCENT; }
QScrollArea, QScrollArea > QWidget > QWidget { background: transparent; border: none; }
QScrollBar { background: transparent; width: 8px; height: 8px; }
QScrollBar::handle { background: %LINE; border-radius: 4px; min-width: 8px; min-height: 8px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QSplitter::handle { background: %WINDOW; }
QSlider::groove:horizontal { height: 4px; background: %LINE; border-radius: 2px; }
QSlider::sub-page:horizontal { background: %ACCENT; border-radius: 2px; }
QSlider::handle:horizontal { width: 12px; margin: -4px 0; background: %TEXT; border-radius: 6px; }
QProgressBar { background: %LINE; border: none; border-radius: 2px; }
QProgressBar::chunk { background: %ACCENT; border-radius: 2px; }
QLabel[role="title"] { font-size: 15pt; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="figure"] { font-size: 13pt; font-weight: 600; }
QLabel[role="muted"] { color: %MUTED; }
QLabel[role="changed"] { color: %ACCENT; font-weight: 600; }
QLabel[role="warning"] { color: %WARNING; }
QLabel[role="error"] { color: %ERROR; }
QLabel[role="good"] { color: %GOOD; }
QCheckBox::indicator:unchecked { width: 12px; height: 12px; background: %CANVAS; border: 1px solid %MUTED; }
QTabBar::tab { padding: 5px 12px; color: %MUTED; background: transparent; border-bottom: 2px solid %LINE; }
QTabBar#replay_views::tab { padding: 5px 8px; }
QTabBar::tab:selected { color: %TEXT; border-bottom-color: %ACCENT; }
QTabBar::tab:hover { color: %TEXT; }
QTabBar::tab:disabled { color: %LINE; }
QTabBar { qproperty-drawBase: 0; }
#calibrate_tabs::pane { border: none; }
#banner { background: %PANEL; border-bottom: 1px solid %LINE; }
)";

Theme makeTheme(bool dark) {
  if (dark)
    return {true,     0x1b1f24, 0x242930, 0x121519, 0x3a414b, 0xe4e8ed,
            0x9aa4b1, 0x56b4e9, 0xf0b13c, 0xff8a5c, 0x35c99f};
  return {false,    0xeef0f3, 0xf9fafb, 0xffffff, 0xccd2d9, 0x1c2127,
          0x5b6572, 0x0072b2, 0x946200, 0xbf4a00, 0x007a59};
}

Theme& currentTheme() {
  static Theme current = makeTheme(true);
  return current;
}

}  // namespace

QColor Theme::series(std::size_t number) const {
  constexpr std::array<QRgb, 6> kOnDark{0x56b4e9, 0xe69f00, 0x1fbf94, 0xcc79a7, 0xf0e442, 0xf07030};
  constexpr std::array<QRgb, 6> kOnLight{0x0072b2, 0xc98400, 0x008a64,
                                         0xb85c92, 0x6b6b00, 0xd55e00};
  return (dark ? kOnDark : kOnLight).at(number % kOnDark.size());
}

const Theme& theme() { return currentTheme(); }

void applyTheme(bool dark) {
  const Theme& t = currentTheme() = makeTheme(dark);
  QPalette palette(t.panel, t.window);
  for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
    palette.setColor(role, t.text);
    palette.setColor(QPalette::Disabled, role, t.muted);
  }
  palette.setColor(QPalette::Base, t.canvas);
  palette.setColor(QPalette::AlternateBase, t.panel);
  palette.setColor(QPalette::PlaceholderText, t.muted);
  palette.setColor(QPalette::Highlight, t.accent);
  palette.setColor(QPalette::HighlightedText, t.canvas);
  QString style = kStyle;
  for (const auto& [name, colour] : {std::pair("%WINDOW", t.window),
                                     {"%PANEL", t.panel},
                                     {"%CANVAS", t.canvas},
                                     {"%LINE", t.line},
                                     {"%TEXT", t.text},
                                     {"%MUTED", t.muted},
                                     {"%ACCENT", t.accent},
                                     {"%WARNING", t.warning},
                                     {"%ERROR", t.error},
                                     {"%GOOD", t.good}}) {
    style.replace(name, colour.name());
  }
  QApplication::setPalette(palette);
  qApp->setStyleSheet(style);
}

}  // namespace boresight::ui
