#include "estimator/frontend/tracking_method.h"

#include "estimator/frontend/keypoint_method.h"
#include "estimator/frontend/patch_method.h"

namespace boresight {

const TrackingMethod& trackingMethod(FrontendKind kind) {
  static const PatchMethod kPatches;
  static const OrbMethod kOrb;
  static const LearnedMethod kLearned;
  switch (kind) {
    case FrontendKind::kDescriptors:
      return kOrb;
    case FrontendKind::kLearned:
      return kLearned;
    case FrontendKind::kPatches:
      break;
  }
  return kPatches;
}

}  // namespace boresight
