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

/// Opens a rotating file anew for each line. Another window may have written to it or rotated it
/// since the last line, or the user may have deleted it.
class SharedFileSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit SharedFileSink(std::filesystem::path file) : file_(std::move(file)) {
    try {
      std::ignore = open();
    } catch (const spdlog::spdlog_ex&) {
      throw Error(inFile(file_), "the log file cannot be opened",
                  "Check that its folder can be written");
    }
  }

 private:
  [[nodiscard]] spdlog::sinks::rotating_file_sink_st open() const {
    return {file_.string(), DiagnosticOutput::kFileBytes, DiagnosticOutput::kOlderFiles};
  }
  void sink_it_(const spdlog::details::log_msg& line) override {
    spdlog::sinks::rotating_file_sink_st opened = open();
    opened.set_formatter(formatter_->clone());
    opened.log(line);
  }
  void flush_() override {}  // Closing the file has flushed it.

  std::filesystem::path file_;
};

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
    : sink_(std::make_unique<Sink>(std::make_shared<SharedFileSink>(file),
                                   "[%Y-%m-%d %T.%e] [%P] [%l] %v", least)) {}

void DiagnosticOutput::setLevel(DiagnosticLevel least) {
  sink_->sink->set_level(spdlogLevel(least));
}

DiagnosticOutput::~DiagnosticOutput() { diagnostics().outputs->remove_sink(sink_->sink); }

}  // namespace boresight
