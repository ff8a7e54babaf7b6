#include "calib/solver/solve.h"

#include <mutex>

#include <fmt/core.h>
#include <glog/logging.h>

#include "io/diagnostics/diagnostics.h"

namespace boresight {

namespace {

class CeresMessages final : public google::LogSink {
 public:
  using google::LogSink::send;
  void send(google::LogSeverity severity, const char* /*full_filename*/, const char* file, int line,
            const google::LogMessageTime& /*time*/, const char* message,
            std::size_t length) override {
    logDiagnostic(
        severity == google::GLOG_INFO ? DiagnosticLevel::kDebug : DiagnosticLevel::kWarning,
        fmt::format("Ceres, {}:{}: {}", file, line, std::string_view(message, length)));
  }
};

/// Ceres logs through glog, which left alone writes to standard error and to files of its own.
void routeCeresMessages() {
  static CeresMessages sink;
  FLAGS_logtostderr = FLAGS_alsologtostderr = false;
  FLAGS_stderrthreshold = google::GLOG_FATAL;
  if (!google::IsGoogleLoggingInitialized()) google::InitGoogleLogging("boresight");
  for (int severity = 0; severity < google::NUM_SEVERITIES; ++severity)
    google::SetLogDestination(severity, "");
  google::AddLogSink(&sink);
}

}  // namespace

ceres::Solver::Summary solveWithCeres(std::string_view name, ceres::Solver::Options options,
                                      ceres::Problem& problem) {
  static std::once_flag routed;
  std::call_once(routed, routeCeresMessages);
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  logDebug(fmt::format("{}: {} residuals, a limit of {} iterations, {:.3f} s. {}", name,
                       summary.num_residuals, options.max_num_iterations,
                       summary.total_time_in_seconds, summary.BriefReport()));
  return summary;
}

}  // namespace boresight
