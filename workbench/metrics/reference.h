#pragma once

#include <optional>
#include <span>
#include <vector>

#include "workbench/metrics/metrics.h"

namespace boresight {

/// What a flight is scored against.
enum class ReferenceKind : std::uint8_t {
  kAuto,  ///< Ground truth, else GPS, else none.
  kTruth,
  kGps,
  kLoop,  ///< The flight ended where it began.
  kNone,
  kBatch,  ///< The log's own batch solution, which is an estimate too.
};
inline constexpr EnumNames<ReferenceKind, 6> kReferenceNames{
    {"auto", "truth", "gps", "loop", "none", "batch"}};

/// Errors under this many of a batch trajectory's deviations are ranked only roughly.
inline constexpr double kRankedFromDeviations = 1.5;

struct Reference {
  ReferenceKind kind = ReferenceKind::kNone;  ///< Never kAuto.
  Trajectory path = {};                       ///< A GPS path has no attitudes.
  /// The ATE that a batch trajectory is expected to have itself; NaN if that is not known.
  double deviation_m = 0.0;
  std::optional<Vector3d> marker = {};  ///< As Stream::marker, for ground truth without attitudes.

  [[nodiscard]] bool hasAttitudes() const {
    return (kind == ReferenceKind::kTruth && !marker) || kind == ReferenceKind::kBatch;
  }
  /// For the legend of its path.
  [[nodiscard]] const char* title() const;
};

/// The relative errors over all stretches of one length, in percent of that length.
struct DriftBox {
  double distance_m = 0.0;
  std::size_t stretches = 0;
  std::array<double, 5> percent{};  ///< The 5th, 25th, 50th, 75th and 95th percentiles.
};

struct FlightScore {
  ReferenceKind reference = ReferenceKind::kNone;
  double error_m = 0.0;  ///< The ATE; for a loop, the distance from the first pose to the last.
  double path_m = 0.0;   ///< The length of the estimated path.
  /// These are empty for a loop.
  std::optional<Metrics> metrics = {};
  std::vector<DriftBox> drift = {};
  Pose estimate_from_reference = {};
  double reference_deviation_m = 0.0;  ///< As Reference::deviation_m.
};

/// For a reference without attitudes, which follows the point `marker` of the body. Each of its
/// positions is given the aligned estimate's attitude and is moved to the body's origin, which
/// leaves only errors of position.
[[nodiscard]] std::vector<PosePair> pairWithPositions(std::span<const StampedPose> estimate,
                                                      std::span<const StampedPose> positions,
                                                      const Vector3d& marker, Alignment alignment);

/// Empty without a reference, or if the two share fewer than two instants.
[[nodiscard]] std::optional<FlightScore> scoreFlight(std::span<const StampedPose> estimate,
                                                     const Reference& reference);

/// A warning if a flight that is scored as a closed loop has plainly ended somewhere else.
[[nodiscard]] std::optional<std::string> findOpenLoop(std::span<const StampedPose> estimate);

/// "ATE", "ATE to GPS", "ATE to the batch estimate" or "Loop gap".
[[nodiscard]] const char* errorName(ReferenceKind kind);

}  // namespace boresight
