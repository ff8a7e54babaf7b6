#pragma once

#include "ui/session/opener.h"

namespace boresight::ui {

/// Offers back the work that a release without projects left when it crashed, the newest first.
/// What is restored becomes an unnamed project. The work of a window that still runs is left alone.
void offerUnsavedWork(Session& session, Opener& opener);

}  // namespace boresight::ui
