#pragma once

#include "estimator/report.h"

namespace boresight {

/// A blank report for that many cameras, which reuses the memory of the lists in `used`.
[[nodiscard]] inline FrameReport blankReport(FrameReport used, std::size_t cameras) {
  const auto move_memory = [](auto& from, auto& to) {
    from.clear();
    to.swap(from);
  };
  FrameReport report;
  move_memory(used.landmarks, report.landmarks);
  move_memory(used.output, report.output);
  report.cameras = std::move(used.cameras);
  report.cameras.resize(cameras);
  for (CameraReport& camera : report.cameras) {
    CameraReport blank;
    move_memory(camera.tracks, blank.tracks);
    camera = std::move(blank);
  }
  return report;
}

}  // namespace boresight
