#include "workbench/replay/overlap_preview.h"

#include "estimator/estimator.h"

namespace boresight {

OverlapPreview previewOverlap(Rig rig, const Overlap& link, Params params,
                              std::shared_ptr<const Image> parent,
                              std::shared_ptr<const Image> child) {
  rig.cameras = {rig.cameras.at(rig.cameraNumber(link.parent)),
                 rig.cameras.at(rig.cameraNumber(link.child))};
  rig.overlaps = {link};
  params.threshold.rule = ThresholdRule::kOff;
  const FrameReport report = Estimator(rig, params, EstimatorMode::kTrackOnly)
                                 .addFrame({{0, std::move(parent)}, {0, std::move(child)}});
  OverlapPreview preview;
  for (const TrackReport& track : report.cameras[0].tracks) {
    if (link.parent_box.contains(track.position.x(), track.position.y())) ++preview.candidates;
    if (const TrackReport* match = report.cameras[1].find(track.id))
      preview.matches.push_back({track.position, match->position});
  }
  return preview;
}

}  // namespace boresight
