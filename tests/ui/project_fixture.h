#pragma once

#include <QDoubleSpinBox>
#include <QTableWidget>
#include <QToolButton>

#include "tests/support/projects.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {

/// The real window, with the steps that a user takes in a project.
class ProjectWindowTest : public WindowTest {
 protected:
  /// Starts a named project, with the template of a stereo pair.
  void setUpRig(const std::string& file) {
    click("page_start");
    chooseInNextDialog(file);
    click("start_new");
    activate();
    newRig("A stereo pair");
  }

  void open(const std::string& log) {
    drop(log);
    settle();
  }

  /// Opens a recording, which the page calibrates from at once, and applies the result.
  void calibrateFrom(const std::string& log) {
    open(log);
    click("calibrate_apply");
    settle();
  }

  std::string markOf(const QString& step) {
    click("page_start");
    return textOf("step_" + step + "_mark");
  }

  bool canApply() {
    return find("calibrate_apply")->isVisible() && find("calibrate_apply")->isEnabled();
  }

  /// A line for each row, with " | " between its cells.
  std::string tableText(const QString& name) {
    const auto* table = find<QTableWidget>(name);
    std::string text;
    for (int row = 0; row < table->rowCount(); ++row) {
      for (int column = 0; column < table->columnCount(); ++column)
        text += table->item(row, column)->text().toStdString() +
                (column + 1 < table->columnCount() ? " | " : "\n");
    }
    return text;
  }

  void clickRow(const QString& name, int row) {
    auto* table = find<QTableWidget>(name);
    QTest::mouseClick(table->viewport(), Qt::LeftButton, {},
                      table->visualItemRect(table->item(row, 0)).center());
  }

  void exportTo(const std::string& folder) {
    click("page_export");
    type("export_folder", folder);
    settle();
    click("export_write");
  }

  void trigger(const QString& action) {
    window->findChild<QAction*>(action)->trigger();
    activate();
  }
};

}  // namespace boresight::test
