#include <fmt/core.h>

#include "app/commands/command_project.h"
#include "core/text/files.h"
#include "io/exchange/export_rig.h"
#include "workbench/project/checklist.h"

namespace boresight {
namespace {

struct ExportOptions {
  FlightOptions flight;
  bool keep = false;
  std::string format;
  std::filesystem::path out;
  std::optional<double> frame_rate_hz;
  bool dry_run = false;
};

void exportRig(const ExportOptions& options, Console& console) {
  const ExportFormat format = kExportFormatNames.find(options.format).value();
  if (options.flight.rigs.empty() && options.flight.project.empty() && format != ExportFormat::kPx4)
    throw CLI::RequiredError("--rig");
  if (options.keep && format != ExportFormat::kOnboard)
    throw CLI::ValidationError("--keep is for the format onboard");
  CommandProject opened(options.flight, {options.keep}, console);
  Rig rig = opened.project().rig.rig;
  if (!options.flight.project.empty() && opened.project().rig.empty() &&
      format != ExportFormat::kPx4)
    throw Error(inFile(options.flight.project), "the project has no rig yet",
                "Set one up, or add --rig");
  Findings notices = options.flight.rigs.empty() ? doubtsOfExport(opened.project()) : Findings{};
  // The export itself does not fail for what the doctor has found.
  for (Finding& notice : notices) notice.severity = Severity::kWarning;
  if (!options.flight.selection.cameras.empty()) rig.keepCameras(options.flight.selection.cameras);
  const Export prepared =
      prepareExport(rig, opened.project().params, format, options.frame_rate_hz);
  for (const std::string& warning : prepared.warnings)
    notices.push_back(inputWarning("incomplete_export", {}, warning));
  if (const std::optional<std::string> others = findLeftovers(prepared, options.out))
    notices.push_back(inputWarning("leftover_files", {}, *others));
  console.warn(notices);
  notices.insert(notices.begin(), opened.notices().begin(), opened.notices().end());
  const std::string diff = diffExport(prepared, options.out);
  Json document{{"format", options.format},
                {"out", options.out.string()},
                {"files", prepared.fileNames()},
                {"written", !options.dry_run},
                {"diff", diff},
                {"refits", Json::array()},
                {"notices", toJson(notices)}};
  for (const LensRefit& refit : prepared.refits) {
    document["refits"].push_back({{"camera", refit.camera},
                                  {"from", kLensModelNames[refit.from]},
                                  {"to", kLensModelNames[refit.to]},
                                  {"worst_px", refit.worst_px}});
  }
  std::string text;
  if (options.dry_run) {
    for (const ExportFile& file : prepared.files) {
      if (!isThere(options.out / file.name))
        text +=
            fmt::format("+++ {} (new)\n{}", file.name, file.isText() ? file.text : file.standIn());
    }
    text += diff + (text.empty() && diff.empty() ? "The files are there already.\n"
                                                 : "Nothing was written.\n");
  } else {
    const std::string kept = writeExport(prepared, options.out, options.flight.guard());
    if (!diff.empty()) console.note("Replacing what is there:\n" + diff);
    console.noteIfAny(kept);
    opened.keep([&](Project& stored) {
      Project as_exported = opened.project();
      as_exported.noteExport(options.out);
      stored.exported = as_exported.exported;
    });
    text = fmt::format("Wrote {} to {}\n", joinNames(prepared.fileNames()), options.out.string());
  }
  console.result(document, text);
}

}  // namespace

void addExport(CLI::App& app, Console& console) {
  const auto options = std::make_shared<ExportOptions>();
  CLI::App& command = *app.add_subcommand(
      "export", "Write a rig and its parameters for use on board, or for another tool");
  addRigOptions(command, options->flight);

  command.add_option("--format", options->format, "What to write")
      ->check(CLI::IsMember(kExportFormatNames.all()))
      ->required();
  command.add_option("--out", options->out, "The folder to write")->type_name("DIR")->required();
  command
      .add_option("--fps", options->frame_rate_hz,
                  "The cameras' frame rate, which OpenVINS and ORB-SLAM3 ask for")
      ->type_name("HZ")
      ->check(numberBetween(0.1, 1e4));
  command.add_flag("--dry-run", options->dry_run,
                   "Print the new files, and a diff of those that are there; write nothing");
  addParamsOptions(command, options->flight);
  requireOwnRig(command, *command
                              .add_flag("--keep", options->keep,
                                        "Note in the project that this is what is on board")
                              ->excludes("--dry-run", "--cameras"));
  addJsonFlag(command, console);
  command.callback([options, &console] { exportRig(*options, console); });
}

}  // namespace boresight
