#include "workbench/doctor/doctor.h"

#include "app/commands/command_project.h"
#include "core/rig/rig_file.h"
#include "workbench/doctor/examination_output.h"
#include "workbench/project/outcomes.h"

namespace boresight {
namespace {

void runDoctor(const FlightOptions& options, const KeepOptions& keep,
               const std::filesystem::path& out, Console& console) {
  const OutputGuard guard = options.guard();
  guard.check(out, FileKind::kRig);
  CommandProject opened(options, keep, console);
  const std::shared_ptr<const Log> log = opened.openLog();
  const Examination result =
      examine(log, opened.rig(), options.selection, Executor(options.threads), console.reporter());
  opened.keep([&](Project& stored) {
    stored.findRecording(opened.recordings().front().id)->doctor =
        outcomeOf(stored, result, options.selection);
  });

  Json document{{"log", log->index().name}, {"simulated", log->index().simulated}};
  document.update(examinationJson(result));
  std::string text = log->index().name + (log->index().simulated ? " (simulated)\n" : "\n");
  bool mended = false;
  for (const Finding& finding : result.findings) {
    text += formatFinding(finding) + '\n';
    mended = mended || finding.fix;
  }
  text += '\n' + formatTable(checksTable(result.checks), Align::kLeft) + '\n';
  if (worstSeverity(result.findings) == Severity::kNote)
    text += leftNothingUnchecked(result.checks) ? "All clear.\n"
                                                : "Nothing is wrong in what could be checked.\n";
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
  const auto keep = std::make_shared<KeepOptions>();
  CLI::App& command =
      *app.add_subcommand("doctor", "Check a log and a rig against each other before a flight");
  addLogArgument(command, *options)->required();
  addRigOptions(command, *options);
  addRangeOptions(command, *options);
  command.add_option("--out", *out, "Write the rig with every fix")->type_name("FILE");
  addKeepOptions(command, *keep, "List the log and the count of findings in the project");
  addThreadsOption(command, options->threads);
  addJsonFlag(command, console);
  command.callback([options, keep, out, &console] { runDoctor(*options, *keep, *out, console); });
}

}  // namespace boresight
