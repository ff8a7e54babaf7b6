#pragma once

#include "core/base/diagnostic_sink.h"
#include "estimator/report.h"

namespace boresight {

/// Tells a DiagnosticSink what is new in each frame's report.
class FrameDiagnostics {
 public:
  /// The sink may be empty. Nothing is then formatted, and nothing allocated.
  void tell(const DiagnosticSink& sink, const FrameReport& report);

 private:
  std::optional<Status> status_;  ///< The status of the frame before.
};

}  // namespace boresight
