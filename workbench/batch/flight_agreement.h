#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "workbench/batch/judged_values.h"

namespace boresight {

/// A value that one flight alone shows otherwise than an earlier flight alone.
struct FlightDisagreement {
  std::size_t earlier = 0;
  std::size_t flight = 0;
  std::size_t camera = 0;
  CameraValue value = CameraValue::kTimeOffset;
  JudgedValue judged = {};
};

struct FlightAgreement {
  std::vector<FlightDisagreement> disagreements;
  std::vector<std::size_t> unsolved;  ///< The flights that give no rig alone, so are not compared.
};

/// Solves each flight of a solved batch by itself. Those of different rigs would otherwise give one
/// rig that lies between them, with small deviations. `cameras` are the rig's.
[[nodiscard]] FlightAgreement compareFlights(const Batch& batch, std::span<const Camera> cameras,
                                             const Executor& executor, const Progress& progress);

}  // namespace boresight
