#include "core/rig/sources.h"

#include <algorithm>
#include <cmath>

#include "core/rig/value_units.h"

namespace boresight {
namespace {

/// An unknown source is trusted less than any that is known, except a typed one.
std::optional<ValueSource> weakerSource(std::optional<ValueSource> a,
                                        std::optional<ValueSource> b) {
  if (a == ValueSource::kTyped || b == ValueSource::kTyped) return ValueSource::kTyped;
  if (!a || !b) return std::nullopt;
  return std::max(*a, *b);
}

/// Whether the lenses are of one model, and agree in the two parameters from `first` on.
bool sameLensPair(const Camera& a, const Camera& b, std::size_t first) {
  if (!a.lens || !b.lens) return !a.lens && !b.lens;
  return a.lens->model() == b.lens->model() &&
         std::ranges::equal(std::span(a.lens->parameters()).subspan(first, 2),
                            std::span(b.lens->parameters()).subspan(first, 2));
}

bool sameCameraValue(CameraValue value, const Camera& a, const Camera& b) {
  switch (value) {
    case CameraValue::kTimeOffset:
      return a.time_offset == b.time_offset;
    case CameraValue::kReadout:
      return a.readout_s == b.readout_s;
    case CameraValue::kRotation:
      return a.body_from_camera.rotation.coeffs() == b.body_from_camera.rotation.coeffs();
    case CameraValue::kPosition:
      return a.body_from_camera.translation == b.body_from_camera.translation;
    case CameraValue::kFocalLength:
      return sameLensPair(a, b, 0);
    case CameraValue::kPrincipalPoint:
      break;
  }
  return sameLensPair(a, b, 2);
}

}  // namespace

void setDeviation(Camera& camera, CameraValue value, double deviation) {
  std::optional<double>& stored = camera.provenance[value].deviation;
  stored.reset();
  if (deviation > 0.0)
    stored = std::clamp(deviation, kLeastDeviation, kValueUnits[value].most_deviation);
}

void markMeasured(Camera& camera, CameraValue value, ValueSource source, double deviation) {
  camera.provenance[value].source = source;
  setDeviation(camera, value, deviation);
}

void copyProvenance(const Camera& from, Camera& to, std::span<const CameraValue> values) {
  for (const CameraValue value : values) to.provenance[value] = from.provenance[value];
}

void chainProvenance(const Camera& anchor, Camera& camera, std::span<const CameraValue> values) {
  for (const CameraValue value : values) {
    const Provenance& first = anchor.provenance[value];
    const Provenance second = camera.provenance[value];
    camera.provenance[value] = {weakerSource(first.source, second.source)};
    if (first.deviation && second.deviation)
      setDeviation(camera, value, std::hypot(*first.deviation, *second.deviation));
  }
}

void markImported(Rig& rig) {
  for (Camera& camera : rig.cameras) {
    if (!camera.lens) continue;
    for (const CameraValue value : kLensValues) camera.provenance[value] = {ValueSource::kImported};
    const auto placed_with = std::ranges::count_if(
        rig.cameras, [&](const Camera& other) { return other.lens && rig.places(camera, other); });
    if (rig.body != BodyFrame::kImu && placed_with < 2) continue;
    for (const CameraValue value : kPoseValues) camera.provenance[value] = {ValueSource::kImported};
  }
}

void markTyped(const Camera& before, Camera& camera) {
  for (const CameraValue value : kCameraValues) {
    if (!sameCameraValue(value, before, camera)) camera.provenance[value] = {ValueSource::kTyped};
  }
  if (camera.lens) return;
  for (const CameraValue value : kLensValues) camera.provenance[value] = {};
}

}  // namespace boresight
