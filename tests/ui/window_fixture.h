#pragma once

#include <QAbstractButton>
#include <QApplication>
#include <QComboBox>
#include <QDropEvent>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QMimeData>
#include <QPointer>
#include <QSettings>
#include <QTabBar>
#include <QTest>

#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "ui/widgets/theme.h"
#include "ui/window/main_window.h"

namespace boresight::test {

/// The real window, off screen, worked with mouse and keys.
class WindowTest : public ::testing::Test {
 protected:
  void SetUp() override {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("XDG_RUNTIME_DIR", scratch.path().c_str());
    qputenv("XDG_DATA_HOME", (scratch / "data").c_str());
    qputenv("XDG_CACHE_HOME", (scratch / "cache").c_str());
    application_.emplace(argument_count_, arguments_.data());
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope,
                       QString::fromStdString(scratch / "settings"));
    QApplication::setOrganizationName("Boresight");
    QApplication::setStyle("Fusion");
    ui::applyTheme(true);
    reopenWindow();
    refuseUnexpectedQuestions();
  }

  void reopenWindow() {
    window.reset();
    window = std::make_unique<ui::MainWindow>();
    window->show();
    ASSERT_TRUE(QTest::qWaitForWindowActive(window.get()));
  }

  /// Closes the window without its questions, and starts the program anew.
  void restart(const ui::LaunchOptions& options = {}) {
    waitFor([this] { return !window->session().autosave().busy(); });
    reopenWindow();
    window->start(options);
  }

  [[nodiscard]] const Project& project() const { return window->session().project(); }
  [[nodiscard]] const Rig& rig() const { return project().rig.rig; }

  /// The one of that name that is shown, else any.
  template <typename Widget = QWidget>
  Widget* find(const QString& name) {
    const QList<Widget*> found = window->findChildren<Widget*>(name);
    if (found.isEmpty()) throw std::runtime_error("no widget is named " + name.toStdString());
    const auto shown = std::ranges::find_if(found, &QWidget::isVisible);
    return shown != found.end() ? *shown : found.front();
  }

  std::string textOf(const QString& label) { return find<QLabel>(label)->text().toStdString(); }

  void click(const QString& name) {
    QWidget* widget = find(name);
    ASSERT_TRUE(widget->isVisible() && widget->isEnabled()) << name.toStdString();
    QTest::mouseClick(widget, Qt::LeftButton, {}, {8, widget->height() / 2});
    QApplication::processEvents();
  }

  /// Replaces the field's text, and presses Enter.
  void type(const QString& name, const std::string& text) {
    QWidget* widget = find(name);
    ASSERT_TRUE(widget->isVisible() && widget->isEnabled()) << name.toStdString();
    widget->setFocus();
    QTest::keyClick(widget, Qt::Key_A, Qt::ControlModifier);
    QTest::sendKeyEvent(QTest::Click, widget, Qt::Key_unknown, QString::fromStdString(text), {});
    QTest::keyClick(widget, Qt::Key_Return);
    QApplication::processEvents();
  }

  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
    QTest::keyClick(window->windowHandle(), key, modifiers);
  }

  static void drag(QWidget* widget, const QPointF& from, const QPointF& to) {
    QTest::mousePress(widget, Qt::LeftButton, {}, from.toPoint());
    for (const double share : {0.5, 1.0})
      QTest::mouseMove(widget, (from + share * (to - from)).toPoint());
    QTest::mouseRelease(widget, Qt::LeftButton, {}, to.toPoint());
  }

  void drop(const std::string& path) { drop(std::vector{path}); }
  void drop(const std::vector<std::string>& paths) {
    QMimeData data;
    for (const std::string& path : paths)
      data.setUrls(data.urls() << QUrl::fromLocalFile(QString::fromStdString(path)));
    QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent release({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(window.get(), &enter);
    QApplication::sendEvent(window.get(), &release);
  }

  /// Acts on the next dialog, whenever it opens.
  static void onNextDialog(const std::function<void(QDialog&)>& act) {
    auto* watch = new QTimer(qApp);
    QObject::connect(watch, &QTimer::timeout, watch, [watch, act] {
      auto* dialog = dynamic_cast<QDialog*>(QApplication::activeModalWidget());
      if (dialog == nullptr) return;
      watch->stop();
      act(*dialog);
    });
    watch->start(1);
  }
  /// Clicks that button of the next question that is asked.
  static void answerNextQuestion(QMessageBox::StandardButton button, bool* asked = nullptr) {
    onNextDialog([button, asked](QDialog& dialog) {
      QTest::mouseClick(dynamic_cast<QMessageBox&>(dialog).button(button), Qt::LeftButton);
      if (asked != nullptr) *asked = true;
    });
  }
  /// Does something that must bring up a question, answers that, and returns its text.
  std::string answerAfter(const std::function<void()>& action, QMessageBox::StandardButton button) {
    std::optional<std::string> text;
    onNextDialog([&](QDialog& dialog) {
      auto& question = dynamic_cast<QMessageBox&>(dialog);
      text = question.text().toStdString();
      QTest::mouseClick(question.button(button), Qt::LeftButton);
    });
    action();
    waitFor([&] { return text || window->settled(); });
    if (!text) throw std::runtime_error("nothing was asked");
    activate();
    return *text;
  }
  /// Gives the window the keyboard again, after a dialog or a menu.
  void activate() {
    window->activateWindow();
    ASSERT_TRUE(QTest::qWaitForWindowActive(window.get()));
  }
  /// Types that path into the next file dialog, and confirms it.
  static void chooseInNextDialog(const std::string& path) {
    onNextDialog([path](QDialog& dialog) {
      dialog.findChild<QLineEdit*>("fileNameEdit")->setText(QString::fromStdString(path));
      dialog.accept();
    });
  }
  void chooseTab(const QString& bar, const QString& text) {
    auto* tabs = find<QTabBar>(bar);
    for (int tab = 0; tab < tabs->count(); ++tab) {
      if (tabs->tabText(tab) == text)
        QTest::mouseClick(tabs, Qt::LeftButton, {}, tabs->tabRect(tab).center());
    }
    ASSERT_EQ(tabs->tabText(tabs->currentIndex()), text);
    QApplication::processEvents();
  }
  void newRig(const QString& title) {
    click("page_rig");
    auto* menu = find<QMenu>("new_rig_menu");
    menu->popup({0, 0});
    for (QAction* action : menu->actions()) {
      if (action->text() == title)
        QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(action).center());
    }
    activate();
  }

  void choose(const QString& name, const QString& start) {
    auto* choice = find<QComboBox>(name);
    const int row = choice->findText(start, Qt::MatchStartsWith);
    ASSERT_GE(row, 0) << start.toStdString();
    for (int i = 0; i < choice->count() && choice->currentIndex() != row; ++i)
      QTest::keyClick(choice, choice->currentIndex() < row ? Qt::Key_Down : Qt::Key_Up);
    QApplication::processEvents();
  }

  static void waitFor(const std::function<bool()>& done) {
    ASSERT_TRUE(QTest::qWaitFor(done, 300'000));
  }
  void settle() {
    waitFor([this] { return window->settled(); });
  }

  /// Opens it, pauses, and waits for its final figures.
  void openAndSettle(const std::string& log) {
    drop(log);
    waitFor([this] { return window->player().playing(); });
    press(Qt::Key_Space);
    settle();
  }
  std::string record(const Scenario& scenario) {
    writeEurocLog(*simulate(scenario), scratch / "log", Executor(0));
    return scratch / "log";
  }

  Scratch scratch;

 private:
  /// A question that no test answers would wait for ever.
  static void refuseUnexpectedQuestions() {
    auto* watch = new QTimer(qApp);
    QObject::connect(watch, &QTimer::timeout, watch, [last = QPointer<QMessageBox>()]() mutable {
      auto* question = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
      if (std::exchange(last, question) != question || question == nullptr) return;
      ADD_FAILURE() << "Nobody expected the question: " << question->text().toStdString();
      question->reject();
    });
    watch->start(2000);
  }

  std::string name_ = "boresight_tests";
  int argument_count_ = 1;
  std::array<char*, 2> arguments_{name_.data(), nullptr};
  std::optional<QApplication> application_;

 protected:
  std::unique_ptr<ui::MainWindow> window;  ///< After the application, so that it goes first.
};

}  // namespace boresight::test
