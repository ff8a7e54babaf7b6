#include "ui/window/menus.h"

#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>

#include "io/sim/simulated_log.h"
#include "ui/session/stream_menu.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"
#include "ui/window/log_dialog.h"

namespace boresight::ui {
namespace {

constexpr const char* kKeysText =
    "Space\tplay or pause\nLeft, Right\tone frame; with Shift, one second\nHome, End\tto the start "
    "or the end\n"
    "N, P\tthe next or the previous event\nCtrl+P\tpin this run\n"
    "Escape\tleave a field\nCtrl+0 to 5\tthe pages\nCtrl+S\tname the project, which then saves "
    "itself\nCtrl+Z\tundo; with Shift, redo\n\n"
    "In pictures, plots and 3D views, scroll to zoom and double-click to fit.\nClick a feature for "
    "its history; right-click a chart to save it.";

void addFileMenu(QMainWindow& window, Session& session, FileActions& files,
                 ProjectActions& projects) {
  QMenu* file = window.menuBar()->addMenu("&File");
  file->addActions({projects.new_project, projects.open_project});
  file->addMenu(projects.recent);
  file->addActions({projects.save_project, projects.save_project_as, projects.close_project});
  file->addSeparator();
  file->addActions({files.open_file_log, files.open_folder_log, files.add_log});
  file->addMenu(new StreamMenu(session, &window));
  file->addMenu(files.recent);
  QMenu* simulated = file->addMenu("Simulated logs");
  for (const auto& [name, description] : scenarioSummaries()) {
    simulated->addAction(qt(name) + ": " + qt(description), &window,
                         [&files, location = std::string(kSimulatedPrefix) + name] {
                           files.opener().openLog({location});
                         });
  }
  file->addSeparator();
  file->addActions({files.open_rig, files.save_rig});
  file->addSeparator();
  file->addActions({files.open_params, files.save_params, files.open_baro_model});
  file->addSeparator();
  file->addAction("Quit", QKeySequence("Ctrl+Q"), &window, &QWidget::close);
}

void addEditMenu(QMainWindow& window, Document& document) {
  QAction* undo =
      makeAction(&window, "undo_edit", {}, QKeySequence::Undo, [&document] { document.undo(); });
  QAction* redo = makeAction(&window, "redo_edit", {}, QKeySequence("Ctrl+Shift+Z"),
                             [&document] { document.redo(); });
  window.menuBar()->addMenu("&Edit")->addActions({undo, redo});
  const auto show = [&document, undo, redo] {
    for (auto [action, verb, name] :
         {std::tuple(undo, "Undo", document.undoName()), {redo, "Redo", document.redoName()}}) {
      action->setEnabled(!name.isEmpty());
      action->setText(name.isEmpty() ? QString(verb)
                                     : QString(verb) + ": " + name.replace("&", "&&"));
    }
  };
  QObject::connect(&document, &Document::projectChanged, undo, show);
  show();
}

}  // namespace

void addMenus(QMainWindow& window, Session& session, FileActions& files, ProjectActions& projects,
              LogFile& log_file) {
  addFileMenu(window, session, files, projects);
  addEditMenu(window, session.document());

  QAction* dark = window.menuBar()->addMenu("&View")->addAction("Dark theme", &window, [](bool on) {
    applyTheme(on);
    QSettings().setValue(kDarkThemeKey, on);
  });
  dark->setCheckable(true);
  dark->setChecked(theme().dark);

  QMenu* help = window.menuBar()->addMenu("&Help");
  help->addAction("Keys and mouse", QKeySequence::HelpContents, &window,
                  [&window] { QMessageBox::about(&window, "Keys and mouse", kKeysText); });
  auto* log_dialog = new LogDialog(log_file, &window);
  help->addAction("Show log", log_dialog,
                  [log_dialog] {
                    log_dialog->show();
                    log_dialog->raise();
                  })
      ->setObjectName("show_log");
  help->addAction("About Boresight", &window, [&window] {
    QMessageBox::about(&window, "About Boresight",
                       "Boresight " BORESIGHT_VERSION "\nA workbench for visual-inertial rigs.");
  });
}

}  // namespace boresight::ui
