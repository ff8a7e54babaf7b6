#include "workbench/analysis/refinement.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/rig/overlay.h"
#include "core/rig/sources.h"
#include "core/rig/value_units.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

/// The value as a scalar; empty for a rotation, a position or a principal point.
std::optional<double> refinedNumber(CameraValue value, const RefinedCamera& refined) {
  if (value == CameraValue::kTimeOffset) return refined.time_offset_s;
  if (value == CameraValue::kReadout) return refined.readout_s;
  if (value == CameraValue::kFocalLength) return refined.focal_px.x();
  return std::nullopt;
}

/// Formats `number` in the display unit, with enough decimals to give the value's standard
/// deviation two significant digits.
std::string refinedFigure(double number, CameraValue value, const RefinedCamera& refined) {
  const double factor = kValueUnits[value].shown_per_unit;
  const double deviation = factor * refined.deviation[value];
  const double decimals =
      deviation > 0.0 ? std::clamp(1.0 - std::floor(std::log10(deviation)), 0.0, 4.0) : 3.0;
  return fmt::format("{:.{}f}", roundedTo(decimals, factor * number), static_cast<int>(decimals));
}

/// Whether the refined value should replace the rig's. An offline calibration that the flight
/// merely agrees with is usually the more accurate. A global shutter keeps its zero readout time
/// unless the flight contradicts it.
bool improves(CameraValue value, const Camera& camera, const RefinedCamera& refined) {
  if (!refined.observed[value]) return false;
  if (contradicts(value, camera, refined)) return true;
  if (value == CameraValue::kReadout && camera.readout_s == 0.0) return false;
  const auto& [source, stated] = camera.provenance[value];
  if (stated) return refined.deviation[value] < *stated;
  return source == ValueSource::kTyped || value == CameraValue::kTimeOffset ||
         value == CameraValue::kReadout;
}

}  // namespace

bool anyRefined(const Refinements& refinements) {
  return std::ranges::any_of(refinements, &std::optional<RefinedCamera>::has_value);
}

bool anyObserved(const Refinements& refinements) {
  return std::ranges::any_of(refinements, [](const std::optional<RefinedCamera>& refined) {
    return refined && std::ranges::count(refined->observed.items, true) > 0;
  });
}

Rig refinedRig(const Playback& playback, const std::optional<Rig>& rig,
               const Refinements& refinements) {
  Rig result = layOver(playback.log().index().rig, rig.value_or(Rig{}));
  // The values of one kind were estimated jointly, so they are taken for all cameras or for none.
  const std::vector<Camera>& played = playback.rig().cameras;
  PerCameraValue<bool> taken;
  for (std::size_t i = 0; i < refinements.size(); ++i) {
    for (const CameraValue value : kCameraValues)
      taken[value] =
          taken[value] || (refinements[i] && improves(value, played.at(i), *refinements[i]));
  }
  for (std::size_t i = 0; i < refinements.size(); ++i) {
    if (!refinements[i]) continue;
    Camera& camera = result.cameras[result.cameraNumber(played.at(i).name)];
    for (const CameraValue value : kCameraValues) {
      // Readout times are independent, so each camera's is judged alone.
      if (value == CameraValue::kReadout ? improves(value, played[i], *refinements[i])
                                         : taken[value])
        takeRefined(value, *refinements[i], camera);
    }
    // Clamp to the limits of the rig's file format, so that the saved rig can be read again.
    camera.readout_s = std::clamp(camera.readout_s, -kLongestReadoutS, kLongestReadoutS);
    for (const CameraValue value : kCameraValues)
      setDeviation(camera, value, camera.provenance[value].deviation.value_or(0.0));
  }
  return result;
}

RefinedCamera unrefined(const Camera& camera) {
  RefinedCamera same;
  same.time_offset_s = toSeconds(camera.time_offset);
  same.readout_s = camera.readout_s;
  same.body_from_camera = camera.body_from_camera;
  same.focal_px = same.principal_point_px = Vector2d::Constant(NAN);
  if (camera.lens) {
    const std::vector<double>& lens = camera.lens->parameters();
    same.focal_px = {lens[0], lens[1]};
    same.principal_point_px = {lens[2], lens[3]};
  }
  for (const CameraValue value : kCameraValues)
    same.deviation[value] = camera.provenance[value].deviation.value_or(NAN);
  return same;
}

ValueVerdict verdictOn(CameraValue value, const RefinedCamera& refined) {
  if (!refined.observed[value]) return ValueVerdict::kNotObserved;
  return refined.moved[value] ? ValueVerdict::kMoved : ValueVerdict::kObserved;
}

Table refinementTable(const Camera& camera, const RefinedCamera& refined) {
  Table table{{camera.name, "Value", "Change", "Deviation", "Verdict"}, {}};
  for (const CameraValue value : kCameraValues) {
    const auto figure = [&](std::optional<double> number) {
      return number && refined.observed[value] ? refinedFigure(*number, value, refined) : "";
    };
    table.rows.push_back(
        {fmt::format("{} ({})", kValueUnits[value].label, kValueUnits[value].shown_unit),
         figure(refinedNumber(value, refined)), figure(changeOf(value, camera, refined)),
         refinedFigure(refined.deviation[value], value, refined),
         kValueVerdictNames[verdictOn(value, refined)]});
  }
  return table;
}

std::string describeRefinement(const Camera& camera, const RefinedCamera& refined) {
  std::vector<std::string> found;
  std::vector<std::string> held;
  for (const CameraValue value : kCameraValues) {
    const std::string name = lowercase(kValueUnits[value].label);
    if (!refined.observed[value]) {
      held.push_back(name);
      continue;
    }
    const std::optional<double> number = refinedNumber(value, refined);
    found.push_back(fmt::format(
        "{} {}{} +- {} {}", name, number ? "" : "changed by ",
        refinedFigure(number.value_or(changeOf(value, camera, refined)), value, refined),
        refinedFigure(refined.deviation[value], value, refined), kValueUnits[value].shown_unit));
  }
  if (held.empty()) return joinNames(found);
  return joinNames(found) + (found.empty() ? "" : "; ") + "not observed: " + joinNames(held);
}

}  // namespace boresight
