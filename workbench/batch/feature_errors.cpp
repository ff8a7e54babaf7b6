#include "workbench/batch/feature_errors.h"

#include "workbench/batch/batch_costs.h"

namespace boresight {

FeatureErrors featureErrors(const Batch& batch) {
  FeatureErrors errors{{},
                       std::vector<FeatureErrors::Sum>(batch.cameras.size()),
                       std::vector<FeatureErrors::Sum>(batch.views.size())};
  for (const BatchLandmark& landmark : batch.landmarks) {
    for (const BatchObservation& seen : landmark.observations) {
      const std::optional<Vector2d> error = FeatureCost(batch, landmark, seen).errorPx();
      if (!seen.used || !error) continue;
      for (FeatureErrors::Sum* sum : {&errors.all, &errors.views[seen.view],
                                      &errors.cameras[batch.views[seen.view].camera]}) {
        ++sum->count;
        sum->squares += error->squaredNorm();
      }
    }
  }
  return errors;
}

}  // namespace boresight
