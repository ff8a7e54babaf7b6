#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/exchange/export_rig.h"
#include "core/exchange/import_rig.h"

namespace boresight {
namespace {

struct ExportOptions {
  FlightOptions flight;
  std::string format;
  std::filesystem::path out;
};

void exportRig(const ExportOptions& options, Console& console) {
  Notices notices;
  Rig rig = importRigs(options.flight.rigs, notices).value();
  if (!options.flight.selection.cameras.empty()) rig.keepCameras(options.flight.selection.cameras);
  const Export prepared = prepareExport(rig, options.flight.loadParams(),
                                        kExportFormatNames.find(options.format).value());
  for (const std::string& warning : prepared.warnings)
    notices.push_back({"incomplete_export", {}, warning});
  console.warn(notices);
  writeExport(prepared, options.out);

  std::vector<std::string> names;
  std::ranges::transform(prepared.files, std::back_inserter(names), &ExportFile::name);
  console.result({{"format", options.format},
                  {"out", options.out.string()},
                  {"files", names},
                  {"notices", toJson(notices)}},
                 fmt::format("Wrote {} to {}\n", joinNames(names), options.out.string()));
}

}  // namespace

void addExport(CLI::App& app, Console& console) {
  const auto options = std::make_shared<ExportOptions>();
  CLI::App& command = *app.add_subcommand(
      "export", "Write a rig and its parameters for use on board, or for another tool");
  addRigOptions(command, options->flight);
  command.get_option("--rig")->required();
  command.add_option("--format", options->format, "What to write")
      ->check(CLI::IsMember(kExportFormatNames.all()))
      ->required();
  command.add_option("--out", options->out, "The folder to write")->type_name("DIR")->required();
  addParamsOptions(command, options->flight);
  addJsonFlag(command, console);
  command.callback([options, &console] { exportRig(*options, console); });
}

}  // namespace boresight
