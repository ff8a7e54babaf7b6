#pragma once

#include <QColor>
#include <vector>

#include "core/base/names.h"
#include "estimator/report.h"

namespace boresight::ui {

enum class Colouring : std::uint8_t { kPlain, kAge, kDepth, kResidual, kFate };
inline constexpr EnumNames<Colouring, 5> kColouringNames{
    {"Plain tracks", "By age", "By depth", "By residual", "By fate"}};

/// The colours of one frame's tracks, and their legend.
class TrackColours {
 public:
  /// The scale of depth is fitted to the report, which may be null.
  TrackColours(Colouring colouring, const FrameReport* report);

  /// `fate` is the track's final fate, as `finalFates` gives it.
  [[nodiscard]] QColor of(const TrackReport& track, TrackFate fate) const;
  /// As rich text.
  [[nodiscard]] QString legend() const;

 private:
  Colouring colouring_;
  double top_ = 1.0;
};

}  // namespace boresight::ui
