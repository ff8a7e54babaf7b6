#pragma once

#include <QWidget>

#include "ui/session/file_actions.h"

namespace boresight::ui {

/// Says which barometer model is in use, and opens or removes one.
[[nodiscard]] QWidget* makeModelRow(Document& document, FileActions& files);

}  // namespace boresight::ui
