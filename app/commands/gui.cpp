#include "app/commands/commands.h"
#include "ui/window/launch.h"

namespace boresight {

void addGui(CLI::App& app, Console& console) {
  const auto options = std::make_shared<ui::LaunchOptions>();
  CLI::App& command = *app.add_subcommand("gui", "Open the window");
  addLogArgument(command, options->flight)
      ->description(
          "A log, a project, a calibration, parameters or a target (default: the last project)");
  command
      .add_option_function<std::string>(
          "--page",
          [options](const std::string& name) { options->page = ui::kPageNames.find(name); },
          "The page to show")
      ->check(CLI::IsMember(ui::kPageNames.all()));
  command.add_option("--at", options->at_s, "Pause this many seconds after the first image")
      ->type_name("SECONDS")
      ->check(numberBetween(0, 1e9));
  command
      .add_option_function<std::string>(
          "--theme", [options](const std::string& name) { options->dark = name == "dark"; },
          "Instead of the one last chosen")
      ->check(CLI::IsMember({"dark", "light"}));
  command
      .add_option("--screenshot", options->screenshot,
                  "Wait for the work to finish, save the window and exit")
      ->type_name("FILE.png");
  addFlightOptions(command, options->flight);
  command.callback([options, &console] {
    options->verbose = console.verbose();
#ifdef BORESIGHT_WINDOW
    ui::runWindow(*options);
#else
    throw Error({}, "this build has no window",
                "Use the other commands, or build with BORESIGHT_WINDOW on");
#endif
  });
}

}  // namespace boresight
