#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "workbench/batch/judged_values.h"

namespace boresight {

/// A value that one flight alone shows otherwise than the first flight alone.
struct FlightDisagreement {
  std::size_t flight = 0;
  std::size_t camera = 0;
  CameraValue value = CameraValue::kTimeOffset;
  JudgedValue judged = {};
};

/// Solves each flight of a solved batch by itself. Those of different rigs would otherwise give one
/// rig that lies between them, with small deviations. `cameras` are the rig's.
[[nodiscard]] std::vector<FlightDisagreement> compareFlights(const Batch& batch,
                                                             std::span<const Camera> cameras,
                                                             const Executor& executor,
                                                             const Progress& progress);

}  // namespace boresight
