#pragma once

#include <QStatusBar>
#include <functional>

#include "ui/session/opener.h"

namespace boresight::ui {

/// Fills the bar with the open log and its notes, the progress of opening, and the name of the rig
/// in use, a click on which calls `show_rig`.
void fillStatusBar(QStatusBar& bar, Session& session, Opener& opener,
                   const std::function<void()>& show_rig);

}  // namespace boresight::ui
