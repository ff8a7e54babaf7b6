#pragma once

#include <QButtonGroup>
#include <QMainWindow>
#include <QStackedWidget>

#include "ui/calibrate/calibrate_page.h"
#include "ui/doctor/doctor_button.h"
#include "ui/session/file_actions.h"
#include "ui/session/player.h"
#include "ui/session/project_actions.h"
#include "ui/widgets/banner.h"
#include "ui/window/launch.h"
#include "ui/window/log_file.h"
#include "workbench/project/checklist.h"

namespace boresight::ui {

/// The frame around the pages: navigation, menus and messages.
class MainWindow : public QMainWindow {
 public:
  MainWindow();
  MainWindow(const MainWindow&) = delete;
  MainWindow& operator=(const MainWindow&) = delete;
  ~MainWindow() override;

  void start(const LaunchOptions& options);
  void showPage(Page page);

  [[nodiscard]] Session& session() { return session_; }
  [[nodiscard]] Opener& opener() { return opener_; }
  [[nodiscard]] Player& player() { return player_; }
  /// All work is done, and its result is on screen.
  [[nodiscard]] bool settled() const;

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  [[nodiscard]] QWidget* makeRail();
  [[nodiscard]] Page page() const { return static_cast<Page>(pages_->currentIndex()); }
  void greetProject();
  void greetLog();
  void showPageOfRecording();
  void goToStep(SetupStep step);
  void offerCalibration(const std::vector<std::filesystem::path>& files);
  void rememberView();
  void showWarnings();
  void updateTitle();

  LogFile log_file_;  ///< First, so that it outlives all that logs.
  Session session_;
  Player player_{session_};
  Opener opener_{session_};
  FileActions files_{session_, opener_, *this};
  ProjectActions projects_{session_, opener_, *this};
  Banner* banner_;
  Banner* offer_;
  CalibratePage* calibrate_;
  DoctorButton* doctor_;
  QStackedWidget* pages_;
  QButtonGroup* rail_;
  // These are for what the command line opens.
  std::optional<double> pause_at_s_;
  std::optional<Page> first_page_;
  bool offers_unsaved_work_ = false;
};

}  // namespace boresight::ui
