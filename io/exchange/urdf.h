#pragma once

#include "io/exchange/export_draft.h"

namespace boresight {

/// The rig's frames as a URDF, and as launch files of static transforms for ROS 2 and ROS 1.
void writeUrdf(ExportDraft& draft);

}  // namespace boresight
