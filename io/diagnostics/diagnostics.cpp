#include "io/diagnostics/diagnostics.h"

#include <array>

#include <spdlog/logger.h>
#include <spdlog/sinks/dist_sink.h>
#include <spdlog/sinks/ostream_sink.h>
#include <spdlog/sinks/rotating_file_sink.h>

#include "core/base/error.h"
#include "core/text/strings.h"

namespace boresight {

namespace {

spdlog::level::level_enum spdlogLevel(DiagnosticLevel level) {
  using namespace spdlog::level;
  return std::array{debug, info, warn, err}.at(static_cast<std::size_t>(level));
}

/// A logger of our own, since spdlog's default one writes to standard output, where results go.
struct Diagnostics {
  Diagnostics() {
    logger.set_level(spdlog::level::debug);
    // The lines before a crash are the ones that matter.
    logger.flush_on(spdlog::level::debug);
    // A full disk must not stop the work, nor fill the terminal.
    logger.set_error_handler([](const std::string& /*message*/) {});
  }

  std::shared_ptr<spdlog::sinks::dist_sink_mt> outputs =
      std::make_shared<spdlog::sinks::dist_sink_mt>();
  spdlog::logger logger{"boresight", outputs};
};

Diagnostics& diagnostics() {
  static Diagnostics instance;
  return instance;
}

spdlog::sink_ptr openRotatingFile(const std::filesystem::path& file) {
  try {
    return std::make_shared<spdlog::sinks::rotating_file_sink_mt>(
        file.string(), DiagnosticOutput::kFileBytes, DiagnosticOutput::kOlderFiles);
  } catch (const spdlog::spdlog_ex&) {
    throw Error(inFile(file), "the log file cannot be opened",
                "Check that its folder can be written");
  }
}

}  // namespace

void logDiagnostic(DiagnosticLevel level, std::string_view text) {
  // Sanitise the text, since a file name may hold a line end that would forge a log line.
  diagnostics().logger.log(spdlogLevel(level), "{}", printable(text));
}

struct DiagnosticOutput::Sink {
  Sink(spdlog::sink_ptr opened, const std::string& pattern, DiagnosticLevel least)
      : sink(std::move(opened)) {
    sink->set_pattern(pattern);
    sink->set_level(spdlogLevel(least));
    diagnostics().outputs->add_sink(sink);
  }

  spdlog::sink_ptr sink;
};

DiagnosticOutput::DiagnosticOutput(std::ostream& stream)
    : sink_(std::make_unique<Sink>(std::make_shared<spdlog::sinks::ostream_sink_mt>(stream),
                                   "[%T.%e] [%l] %v", DiagnosticLevel::kDebug)) {}

DiagnosticOutput::DiagnosticOutput(const std::filesystem::path& file, DiagnosticLevel least)
    : sink_(
          std::make_unique<Sink>(openRotatingFile(file), "[%Y-%m-%d %T.%e] [%P] [%l] %v", least)) {}

DiagnosticOutput::~DiagnosticOutput() { diagnostics().outputs->remove_sink(sink_->sink); }

}  // namespace boresight
