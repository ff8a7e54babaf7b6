#pragma once

#include <QMainWindow>

#include "ui/session/file_actions.h"
#include "ui/session/project_actions.h"
#include "ui/window/log_file.h"

namespace boresight::ui {

inline constexpr const char* kDarkThemeKey = "dark_theme";

void addMenus(QMainWindow& window, Session& session, FileActions& files, ProjectActions& projects,
              LogFile& log_file);

}  // namespace boresight::ui
