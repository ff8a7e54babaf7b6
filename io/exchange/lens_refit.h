#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/rig/rig.h"

// Refits a lens in another model, for a program that lacks the original one.
namespace boresight {

/// A lens model, or a special case of it whose last coefficients are fixed to `tail`.
struct LensForm {
  LensModel model;
  std::vector<double> tail = {};
  /// Where a program allows less than the model does: whether it takes that lens.
  bool (*accepts)(const Lens&) = nullptr;

  [[nodiscard]] bool allows(const Lens& lens) const { return accepts == nullptr || accepts(lens); }
};

/// The same lens in that form, if an exact conversion exists.
[[nodiscard]] std::optional<Lens> exactlyAs(const Lens& lens, const LensForm& form);

struct SeenRay {
  Vector3d bearing;
  Vector2d pixel;
};

/// The rays of a grid of pixels that reaches to the image's edges, up to that angle from the axis.
[[nodiscard]] std::vector<SeenRay> raysOf(const Camera& camera, int cells, double widest_angle);

/// An approximate minimax fit of a lens of that form to the rays' pixels. The camera's axes stay as
/// they are. It starts from the coefficients `start`, or else from typical ones.
[[nodiscard]] std::optional<Lens> fitLensTo(std::span<const SeenRay> rays, const LensForm& form,
                                            const std::vector<double>& start = {});

/// Infinite if the lens does not see all the rays.
[[nodiscard]] double worstErrorPx(const Lens& lens, std::span<const SeenRay> rays);

}  // namespace boresight
