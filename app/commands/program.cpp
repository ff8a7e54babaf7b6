#include "app/commands/program.h"

#include <algorithm>

#include "app/commands/commands.h"

namespace boresight {

namespace {

/// Adds --verbose to the program and to every subcommand, so that it is accepted anywhere.
void addVerboseFlag(CLI::App& app, Console& console) {
  std::vector<CLI::App*> commands{&app};
  for (std::size_t i = 0; i < commands.size(); ++i) {
    commands[i]->add_flag_callback(
        "--verbose",
        [&console] {
          if (console.verbose()) return;
          console.beVerbose();
          logInfo("Boresight " BORESIGHT_VERSION);
        },
        "Write diagnostics to standard error");
    std::ranges::copy(commands[i]->get_subcommands({}), std::back_inserter(commands));
  }
}

int runCommand(std::vector<std::string> arguments, std::ostream& out, std::ostream& err) {
  Console console(out, err);
  CLI::App app(
      "Boresight: calibrate, replay, tune and export visual-inertial rigs. Without a command it "
      "opens the "
      "window.",
      "boresight");
  app.set_version_flag("--version", BORESIGHT_VERSION);
  app.require_subcommand(1);
  for (const auto add :
       {addGui, addProject, addInfo, addDoctor, addRun, addTune, addFilter, addEval, addOverlap,
        addTarget, addCalibrate, addSimulate, addExport, addParams})
    add(app, console);

  addVerboseFlag(app, console);
  if (arguments.empty() || arguments == std::vector<std::string>{"--verbose"})
    arguments.emplace_back("gui");
  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  if (!arguments.front().starts_with('-') && std::ranges::count(commands, arguments.front()) == 0) {
    err << "error: no command is named '" << arguments.front() << "'. Did you mean '"
        << nearestName(arguments.front(), commands)
        << "'?\nRun with --help for more information.\n";
    return 2;
  }
  try {
    std::ranges::reverse(arguments);  // CLI11 takes a vector in reverse order.
    app.parse(arguments);
    return 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error, out, err) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    console.fail(error.what());
    return 1;
  }
}

}  // namespace

int runProgram(std::vector<std::string> arguments, std::ostream& out, std::ostream& err) {
  const int status = runCommand(std::move(arguments), out, err);
  if (out.flush()) return status;
  err << "error: standard output cannot be written. Check the disk or the pipe that it goes to.\n";
  return std::max(status, 1);
}

}  // namespace boresight
