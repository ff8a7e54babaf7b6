#pragma once

#include "ui/session/file_actions.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

/// Says where a calibration comes from.
class CalibratePage : public EmptyState {
 public:
  explicit CalibratePage(FileActions& files)
      : EmptyState(Glyph::kCalibrate, "Bring a calibration",
                   "This version does not calibrate from a target. Open Kalibr's camera chain and "
                   "IMU file together, or a log "
                   "whose folders hold a sensor.yaml.",
                   {files.open_rig, files.open_log}) {}
};

}  // namespace boresight::ui
