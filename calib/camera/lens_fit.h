#pragma once

#include <optional>

#include "calib/bundle/bundle.h"
#include "calib/camera/capture.h"

namespace boresight {

inline constexpr std::size_t kLeastViews = 3;

/// The models that `auto` tries, those that other programs read first.
inline constexpr std::array kCalibratedModels{LensModel::kRadtan, LensModel::kKb4,
                                              LensModel::kEucm,   LensModel::kDs,
                                              LensModel::kOmni,   LensModel::kRadtan8};

struct ModelScore {
  LensModel model;
  std::optional<double> held_out_px;  ///< Empty if it cannot describe the lens.
};

struct LensFit {
  /// Of that camera alone, with one instant for each view that fits. Empty if it cannot be solved.
  std::optional<Bundle> bundle;
  std::vector<ModelScore> scores;
};

/// Calibrates one camera with no guess. Without a model it takes the first of kCalibratedModels
/// that predicts views that were left out about as well as the best.
[[nodiscard]] LensFit fitLens(const Capture& capture, std::size_t camera,
                              std::optional<LensModel> model);

/// Empty if the numbers describe no lens.
[[nodiscard]] std::optional<Lens> lensOf(const LensGuess& guess);

}  // namespace boresight
