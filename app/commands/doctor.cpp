#include "workbench/doctor/doctor.h"

#include "app/commands/commands.h"
#include "core/rig/rig_file.h"

namespace boresight {
namespace {

void runDoctor(const FlightOptions& options, const std::filesystem::path& out, Console& console) {
  const OutputGuard guard = options.guard();
  guard.check(out, FileKind::kRig);
  Findings notices;
  const std::optional<Rig> rig = options.loadRig(notices);
  console.warn(notices);
  const std::shared_ptr<const Log> log = options.openLog(rig, console.reporter());
  const Examination result =
      examine(log, rig, options.selection, Executor(options.threads), console.reporter());

  const Json document{{"log", log->index().name},
                      {"simulated", log->index().simulated},
                      {"findings", toJson(result.findings)}};
  std::string text = log->index().name + (log->index().simulated ? " (simulated)\n" : "\n");
  bool mended = false;
  for (const Finding& finding : result.findings) {
    text += formatFinding(finding) + '\n';
    mended = mended || finding.fix;
  }
  if (result.findings.empty())
    text +=
        "Nothing is wrong in what the doctor checks. It does not check lenses, readout times or "
        "the cameras' positions; 'boresight run' says which of them a flight observes.\n";
  if (!out.empty()) {
    console.noteIfAny(guard.write(out, formatRig(result.rig)));
    text += fmt::format("Wrote the rig{} to {}\n", mended ? ", with every fix," : "", out.string());
  } else if (mended) {
    text += "With --out FILE, a rig with these fixes is written. The log is never changed.\n";
  }
  console.result(document, text);
  if (const auto errors = std::ranges::count(result.findings, Severity::kError, &Finding::severity);
      errors > 0)
    throw std::runtime_error(
        fmt::format("the doctor found {} error{}", errors, errors == 1 ? "" : "s"));
}

}  // namespace

void addDoctor(CLI::App& app, Console& console) {
  const auto options = std::make_shared<FlightOptions>();
  const auto out = std::make_shared<std::filesystem::path>();
  CLI::App& command =
      *app.add_subcommand("doctor", "Check a log and a rig against each other before a flight");
  addLogArgument(command, *options)->required();
  addRigOptions(command, *options);
  addRangeOptions(command, *options);
  command.add_option("--out", *out, "Write the rig with every fix")->type_name("FILE");
  addThreadsOption(command, options->threads);
  addJsonFlag(command, console);
  command.callback([options, out, &console] { runDoctor(*options, *out, console); });
}

}  // namespace boresight
