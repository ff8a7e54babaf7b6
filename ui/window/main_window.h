#pragma once

#include <QButtonGroup>
#include <QMainWindow>
#include <QStackedWidget>

#include "ui/doctor/doctor_button.h"
#include "ui/session/file_actions.h"
#include "ui/session/player.h"
#include "ui/session/recovery.h"
#include "ui/widgets/banner.h"
#include "ui/window/launch.h"
#include "ui/window/log_file.h"

namespace boresight::ui {

inline constexpr const char* kDarkThemeKey = "dark_theme";

/// The frame around the five pages: navigation, menus and messages.
class MainWindow : public QMainWindow {
 public:
  MainWindow();
  MainWindow(const MainWindow&) = delete;
  MainWindow& operator=(const MainWindow&) = delete;
  ~MainWindow() override;

  void start(const LaunchOptions& options);
  void showPage(Page page);

  [[nodiscard]] Session& session() { return session_; }
  [[nodiscard]] Player& player() { return player_; }
  /// All work is done, and its result is on screen.
  [[nodiscard]] bool settled() const;

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  [[nodiscard]] QWidget* makeRail();
  void makeMenus();
  void makeStatusBar();
  void greetLog();
  void showWarnings();
  void updateTitle();

  LogFile log_file_;  ///< First, so that it outlives all that logs.
  Session session_;
  Player player_{session_};
  FileActions files_{session_, *this};
  Recovery recovery_{session_, *this};
  Banner* banner_;
  DoctorButton* doctor_;
  QStackedWidget* pages_;
  QButtonGroup* rail_;
  std::optional<double> pause_at_s_;  ///< For the log that is being opened.
};

}  // namespace boresight::ui
