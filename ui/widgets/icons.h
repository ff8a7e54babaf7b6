#pragma once

#include <QIcon>
#include <cstdint>
#include <functional>

namespace boresight::ui {

enum class Glyph : std::uint8_t {
  kRig,
  kCalibrate,
  kOverlap,
  kReplay,
  kExport,
  kHome,
  kRename,
  kPlay,
  kPause,
  kBack,
  kForward,
  kStart,
  kReset,
  kClose,
  kLogo
};

/// Drawn in the theme's colours each time it is shown, so it is sharp at any scale.
[[nodiscard]] QIcon icon(Glyph glyph);

/// A dot in that camera's colour.
[[nodiscard]] QIcon cameraIcon(std::size_t camera);

/// `draw` paints a square of 24 units, with a pen of the text's colour ready.
[[nodiscard]] QIcon drawnIcon(std::function<void(QPainter&)> draw);

}  // namespace boresight::ui
