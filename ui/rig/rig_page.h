#pragma once

#include "ui/session/file_actions.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

class RigPage : public EmptyState {
 public:
  RigPage(Session& /*session*/, FileActions& files)
      : EmptyState(
            Glyph::kRig, "Choose a rig",
            "A rig comes from a log or a calibration file. The Export page shows all its values.",
            {files.open_rig, files.open_log}) {}
};

}  // namespace boresight::ui
