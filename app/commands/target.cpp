#include <fmt/core.h>

#include "app/commands/command_project.h"
#include "calib/target/printout.h"
#include "core/text/files.h"

namespace boresight {
namespace {

struct TargetOptions {
  FlightOptions flight;
  std::filesystem::path out;
};

/// A drawing of the user's own may lie where the SVG would go.
bool isFreeForSvg(const std::filesystem::path& file) {
  if (std::error_code error; !std::filesystem::exists(file, error)) return true;
  std::string start(kCuttingSvgStart.size(), '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kCuttingSvgStart;
}

void writeTarget(const TargetOptions& options, Console& console) {
  const std::string extension = lowercase(options.out.extension().string());
  if (extension != ".pdf" && extension != ".svg")
    throw CLI::ValidationError("--out must end in .pdf or .svg");
  if (options.flight.target.empty() && options.flight.project.empty())
    throw CLI::RequiredError("--target");
  const std::optional<Target> target =
      CommandProject(options.flight, {}, console).project().boardOf({});
  if (!target)
    throw Error(inFile(options.flight.project), "the project has no board yet", "Give --target");
  const Board board(*target);
  const OutputGuard guard = options.flight.guard();
  Json written = Json::object();
  std::string text;
  std::filesystem::path svg = options.out;
  if (extension == ".pdf") {
    const Printout printout = printTarget(board);
    std::ignore = guard.write(options.out, printout.pdf);
    written.update({{"pdf", options.out.string()}, {"paper", printout.paper}});
    text = fmt::format("Wrote {} ({}). Print it at 100%, and check its ruler.\n",
                       options.out.string(), printout.paper);
    svg.replace_extension(".svg");
  }
  if (extension == ".svg" || isFreeForSvg(svg)) {
    std::ignore = guard.write(svg, cuttingSvg(board));
    written["svg"] = svg.string();
    text += fmt::format("Wrote {} for a thermal board. {}\n", svg.string(),
                        cuttingAdvice(board.target()));
  } else {
    console.note(svg.string() + " is another drawing and was left alone; name an SVG with --out.");
  }
  console.result(written, text);
}

}  // namespace

void addTarget(CLI::App& app, Console& console) {
  const auto options = std::make_shared<TargetOptions>();
  CLI::App& command =
      *app.add_subcommand("target", "Draw a calibration target, to print or to cut");
  addTargetOption(command, options->flight, "The target's YAML file");
  addProjectOption(command, options->flight);
  command
      .add_option("--out", options->out, "The PDF to write, with an SVG beside it; or an SVG alone")
      ->type_name("FILE.pdf")
      ->required();
  addJsonFlag(command, console);
  command.callback([options, &console] { writeTarget(*options, console); });
}

}  // namespace boresight
