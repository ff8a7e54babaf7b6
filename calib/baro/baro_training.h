#pragma once

#include "calib/baro/baro_score.h"
#include "core/base/executor.h"
#include "core/base/progress.h"

namespace boresight {

inline constexpr NetworkShape kMlpShape{false, 2, 64};
inline constexpr NetworkShape kGruShape{true, 3, 128};

struct BaroData {
  std::vector<BaroFlight> training;
  /// Used for early stopping, and to scale every model's predicted deviation.
  std::vector<BaroFlight> validation;
  std::vector<BaroFlight> held_out;
};

[[nodiscard]] BaroModel fitPolynomial(const BaroData& data);

struct TrainingOptions {
  std::uint64_t seed = 1;
  int epochs = 30;
};

/// Trains with Adam on the focal Gaussian loss. The same seed gives the same weights on any number
/// of threads.
[[nodiscard]] BaroModel trainNetwork(const NetworkShape& shape, const BaroModel& polynomial,
                                     const BaroData& data, const TrainingOptions& options,
                                     const Executor& executor, const Progress& progress);

}  // namespace boresight
