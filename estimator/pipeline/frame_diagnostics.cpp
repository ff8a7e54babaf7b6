#include "estimator/pipeline/frame_diagnostics.h"

#include <utility>

#include <fmt/core.h>

#include "core/base/names.h"

namespace boresight {

void FrameDiagnostics::tell(const DiagnosticSink& sink, const FrameReport& report) {
  constexpr EnumNames<Status, 6> kStatusTexts{
      {"starting", "tracking", "at rest", "coasting", "diverged", "tracking features only"}};
  const bool changed = std::exchange(status_, report.status) != report.status;
  if (!sink) return;
  if (changed) {
    const bool bad = report.status == Status::kCoasting || report.status == Status::kDiverged;
    sink(bad ? DiagnosticLevel::kWarning : DiagnosticLevel::kInfo,
         fmt::format("Frame at {} ns: {}{}{}", report.stamp, kStatusTexts[report.status],
                     report.reason.empty() ? "" : "; ", report.reason));
  }
  if (!report.keyframe) return;
  std::size_t features = 0;
  for (const CameraReport& camera : report.cameras) features += camera.aliveCount();
  sink(DiagnosticLevel::kDebug,
       fmt::format("Keyframe at {} ns: {} features, {} landmarks, reprojection error {:.2f} px",
                   report.stamp, features, report.landmarks.size(), report.reprojection_px));
}

}  // namespace boresight
