#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/base/progress.h"
#include "core/params/params.h"
#include "io/log/playback.h"
#include "workbench/events/fixed_tracks.h"

namespace boresight {

struct MaskProposal {
  std::vector<Mask> masks;  ///< To be added to the camera's own.
  std::string message;      ///< A sentence that says what they cover, or why there are none.
};

/// Accumulates, in constant memory, where features stayed fixed in one camera's image over a run.
class FixedFeatureMap {
 public:
  explicit FixedFeatureMap(Camera camera);

  /// `seconds` is the frame's time from any origin, and must not go back.
  void add(double seconds, const CameraReport& report);

  /// A few simple polygons around the places where features were fixed again and again, with a
  /// margin. Places that the camera's masks cover already are left out.
  [[nodiscard]] MaskProposal propose() const;

 private:
  /// Counts the half seconds in which something happened.
  struct Tally {
    int count = 0;
    std::int64_t last = 0;

    void hit(std::int64_t period);
  };

  [[nodiscard]] Image persistentCells() const;

  Camera camera_;
  int cell_px_;
  int columns_;
  int rows_;
  std::vector<Tally> cells_;
  Tally anywhere_;
};

/// Tracks the log's features, and proposes masks for each camera of the playback. Throws an Error
/// for a log without an IMU, since it takes one to know that the camera turns.
[[nodiscard]] std::vector<MaskProposal> proposeMasks(
    const std::shared_ptr<const Playback>& playback, const Params& params, int threads,
    const Progress& progress);

/// Why no feature of such a run can be found fixed, in the words of an Error; empty if some can.
[[nodiscard]] std::optional<RigFault> findProposalFault(const Playback& playback);

}  // namespace boresight
