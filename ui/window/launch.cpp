#include "ui/window/launch.h"

#include <QApplication>
#include <QScreen>
#include <QSettings>
#include <cstdio>

#include <fmt/core.h>

#include "ui/widgets/save_dialog.h"
#include "ui/widgets/theme.h"
#include "ui/window/main_window.h"
#include "ui/window/menus.h"

namespace boresight::ui {
namespace {

constexpr const char* kNoDisplayRemedy =
    "Use a desktop or 'ssh -X', or the other commands, which need none";

/// Qt aborts when it cannot reach the display.
void exitOnFatal(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
  if (type == QtInfoMsg) return;
  const std::string text =
      type == QtFatalMsg ? fmt::format("error: the display cannot be opened. {}.", kNoDisplayRemedy)
                         : message.toStdString();
  std::fputs((text + '\n').c_str(), stderr);
  if (type == QtFatalMsg) std::_Exit(1);
}

void saveScreenshot(MainWindow& window, const std::string& file, const OutputGuard& guard) {
  std::optional<std::string> failure;
  QObject::connect(&window.session(), &Session::failed, &window,
                   [&](const QString& message) { failure = message.toStdString(); });
  // Redraws are queued behind the work, so the window must stay settled for a few rounds.
  for (int calm = 0; calm < 10 && !failure; calm = window.settled() ? calm + 1 : 0)
    QApplication::processEvents(QEventLoop::WaitForMoreEvents);
  if (failure) throw std::runtime_error(*failure);
  std::ignore = guard.write(file, pictureOf(window));
}

}  // namespace

void runWindow(const LaunchOptions& options) {
  if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
      qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
    if (options.screenshot.empty()) throw Error({}, "there is no display", kNoDisplayRemedy);
    qputenv("QT_QPA_PLATFORM", "offscreen");
  }
  const FlightOptions flight = options.flight.withFileSorted();
  std::string name = "boresight";
  std::array<char*, 2> arguments{name.data(), nullptr};
  int count = 1;
  const QtMessageHandler usual = qInstallMessageHandler(exitOnFatal);
  const QApplication application(count, arguments.data());
  qInstallMessageHandler(usual);
  QApplication::setOrganizationName("Boresight");
  QApplication::setApplicationName("Boresight");
  QApplication::setDesktopFileName("boresight");
  QApplication::setStyle("Fusion");
  applyTheme(options.dark.value_or(QSettings().value(kDarkThemeKey, true).toBool()));

  MainWindow window;
  // On a field laptop the window's frame would not fit around it.
  if (options.screenshot.empty() &&
      window.screen()->availableSize().height() < window.height() + 60) {
    window.showMaximized();
  } else {
    window.show();
  }
  window.start(options);
  if (options.screenshot.empty()) {
    QApplication::exec();
  } else {
    saveScreenshot(window, options.screenshot, flight.guard());
  }
}

}  // namespace boresight::ui
