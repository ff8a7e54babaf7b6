#include "io/log/accel_unit.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/rig/rig_edit.h"

namespace boresight {

std::optional<AccelUnitFault> findAccelUnitFault(std::span<const ImuSample> samples) {
  constexpr std::size_t kMostSamples = 10'000;
  std::vector<double> magnitudes;
  for (std::size_t i = 0; i < samples.size(); i += 1 + samples.size() / kMostSamples)
    magnitudes.push_back(samples[i].accel.norm());
  const double usual = median(magnitudes);
  const double calm = quantile(magnitudes, 0.1);
  // Manoeuvres add to gravity, so the median may be well above it, but not the calmest tenth.
  const auto fits = [&](double gravity) {
    return usual > 0.8 * gravity && usual < 1.5 * gravity && calm < 1.25 * gravity;
  };
  if (magnitudes.empty() || fits(kGravity)) return std::nullopt;

  Finding finding{
      Severity::kError, "accel_units",
      fmt::format("The accelerometer usually reads {:.3g}, where gravity alone gives 9.81 m/s²",
                  usual)};
  for (const auto& [unit, gravity] :
       {std::pair("g", 1.0), {"milli-g", 1e3}, {"mm/s²", 1e3 * kGravity}, {"ft/s²", 32.17}}) {
    if (!fits(gravity)) continue;
    const double factor = kGravity / gravity;
    finding.message += fmt::format(
        ", so it is in {}. Multiply it by {:g}, or in a table state the unit in its columns' "
        "headings, as in [g].",
        unit, factor);
    finding.fix = RigFix{"Convert it to m/s²", [factor](Rig& rig) {
                           correctImu(rig, Matrix3d::Identity(), factor * Matrix3d::Identity());
                         }};
    return AccelUnitFault{finding, factor};
  }
  finding.message +=
      ". Record the specific force in m/s², with gravity left in. If the log is a table, head its "
      "columns ax, ay, az.";
  return AccelUnitFault{finding};
}

}  // namespace boresight
