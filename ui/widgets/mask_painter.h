#pragma once

#include <QPainter>

#include "core/image/mask.h"
#include "ui/widgets/image_view.h"

namespace boresight::ui {

enum class MaskLook : std::uint8_t { kStored, kSelected, kProposed };

/// These lie on the pictures, so they do not follow the theme.
[[nodiscard]] QColor maskColour(MaskLook look);

/// In the view's coordinates.
[[nodiscard]] QPolygonF maskOnScreen(const ImageView& view, const Mask& mask);

/// Hatched, so that the picture shows through. A proposed one is dashed, and hatched the other way.
void drawMask(QPainter& painter, const QPolygonF& outline, MaskLook look);

}  // namespace boresight::ui
