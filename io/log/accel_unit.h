#pragma once

#include <optional>
#include <span>

#include "core/inertial/imu.h"
#include "io/report/finding.h"

namespace boresight {

struct AccelUnitFault {
  Finding finding;              ///< It has a fix if the unit was recognised.
  double to_m_s2_factor = 1.0;  ///< One if it was not.
};

/// Checks that the specific force is about as large as gravity, as it is in m/s² on the bench and
/// in flight alike. Where the rig vibrates, pass means over about a tenth of a second.
[[nodiscard]] std::optional<AccelUnitFault> findAccelUnitFault(std::span<const ImuSample> samples);

}  // namespace boresight
