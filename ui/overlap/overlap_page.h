#pragma once

#include "ui/session/file_actions.h"
#include "ui/session/player.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

class OverlapPage : public EmptyState {
 public:
  OverlapPage(Session& /*session*/, Player& /*player*/, FileActions& files)
      : EmptyState(Glyph::kOverlap, "Overlaps follow from the calibration",
                   "To choose them yourself, list them in a rig.yaml and open it.",
                   {files.open_rig}) {}
};

}  // namespace boresight::ui
