#pragma once

#include <optional>

#include "calib/bundle/bundle.h"
#include "calib/camera/capture.h"

namespace boresight {

inline constexpr std::size_t kLeastViews = 3;

/// The models that a user can choose, all of which `auto` tries. They are in order of preference:
/// those most widely supported come first.
inline constexpr std::array kCalibratedModels{LensModel::kRadtan, LensModel::kKb4,
                                              LensModel::kEucm,   LensModel::kDs,
                                              LensModel::kOmni,   LensModel::kRadtan8};

struct ModelScore {
  LensModel model;
  std::optional<double> held_out_px;  ///< Empty if it cannot describe the lens.
};

struct LensFit {
  /// A bundle of that camera alone, with one instant for each view that fits. Empty on failure.
  std::optional<Bundle> bundle;
  std::vector<ModelScore> scores;
};

/// Calibrates one camera without an initial guess. If no model is given, it keeps those of
/// kCalibratedModels whose leave-one-out error is close to the best, and takes the first that is
/// valid over the most of the image.
[[nodiscard]] LensFit fitLens(const Capture& capture, std::size_t camera,
                              std::optional<LensModel> model);

/// Empty if the parameters do not describe a valid lens.
[[nodiscard]] std::optional<Lens> lensOf(const LensGuess& guess);

/// The focal length along x at the centre, which means the same in every model, and its gradient by
/// the lens's parameters.
[[nodiscard]] double centralFocalPx(const Lens& lens, Eigen::VectorXd* by_parameters = nullptr);

}  // namespace boresight
