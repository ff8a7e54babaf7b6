#pragma once

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QToolButton>
#include <functional>
#include <string>

#include "io/report/finding.h"
#include "ui/widgets/icons.h"

// Factory functions for the usual controls. A role picks a look from the theme's style sheet.
namespace boresight::ui {

[[nodiscard]] inline QString qt(const std::string& text) { return QString::fromStdString(text); }
/// "m/s^2" with a raised 2, and "x" as a sign of multiplication.
[[nodiscard]] QString prettyUnit(const std::string& unit);
/// With a unit that suits its size: "4.3 mm", "1.25 m".
[[nodiscard]] QString formatLength(double metres);
/// A tool tip that wraps, and shows any text as it is.
[[nodiscard]] QString plainTip(const QString& text);

/// With a capital first letter, unless its first word is a name such as "cam0" or a path.
[[nodiscard]] QString sentence(QString text);

void setRole(QWidget* widget, const char* role);
[[nodiscard]] const char* severityRole(Severity severity);

/// Never reads its text as markup.
[[nodiscard]] QLabel* makeLabel(const QString& text = {}, const char* role = "");
[[nodiscard]] QLabel* makeParagraph(const QString& text = {}, const char* role = "");
[[nodiscard]] QPushButton* makeButton(const QString& name, const QString& text,
                                      const std::function<void()>& action, const char* role = "");
[[nodiscard]] QToolButton* makeIconButton(const QString& name, Glyph glyph, const QString& tip,
                                          const std::function<void()>& action);

[[nodiscard]] QPushButton* makeMenuButton(const QString& name, const QString& text, QMenu* menu);
[[nodiscard]] QAction* makeAction(QObject* parent, const char* name, const QString& text,
                                  const QKeySequence& keys, const std::function<void()>& run);
[[nodiscard]] QComboBox* makeChoice(const QString& name, const QStringList& choices);
/// A thin bar without text, from 0 to 100.
[[nodiscard]] QProgressBar* makeProgressBar();

/// Lays out the widgets in order; a null stretches.
QBoxLayout* makeRow(std::initializer_list<QWidget*> widgets, int spacing = 6);
QBoxLayout* makeColumn(QWidget* parent, int margin, int spacing);

/// A value that is typed but not yet entered counts when its field loses the focus. This makes it
/// so.
void commitTyping();

/// Keeps the wheel from changing a control that the user is only scrolling past, and the page's
/// shortcuts from taking its arrow keys.
void guardControl(QWidget* control);

}  // namespace boresight::ui
