#include <fmt/core.h>

#include "app/commands/commands.h"
#include "calib/overlap/suggest.h"
#include "core/log/open_log.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"

namespace boresight {
namespace {

struct OverlapOptions {
  FlightOptions flight;
  DepthRange depths;
  std::filesystem::path out;
};

void writeOverlaps(const OverlapOptions& options, Console& console) {
  const FlightOptions& flight = options.flight;
  if (flight.rigs.empty() && flight.log.empty()) throw CLI::RequiredError("--rig or --log");
  if (options.depths.near_m >= options.depths.far_m)
    throw CLI::ValidationError("--near must be less than --far");
  Notices notices;
  const std::optional<Rig> given = flight.loadRig(notices);
  const auto playback =
      flight.log.empty() ? nullptr : std::make_shared<const Playback>(openLog(flight.log), given);
  Rig rig = layOver(playback ? playback->log().index().rig : Rig{}, given.value_or(Rig{}));
  if (!flight.selection.cameras.empty()) rig.keepCameras(flight.selection.cameras);
  if (playback) std::ranges::copy(playback->notices(), std::back_inserter(notices));
  console.warn(notices);
  const std::vector<Overlap> forest = suggestOverlaps(rig, options.depths, playback.get());
  rig.overlaps = forest;
  writeFile(options.out, formatRig(rig));

  Json links = Json::array();
  std::string text = forest.empty() ? "No two cameras of one modality share a view.\n" : "";
  const auto numbers = [](const Box& box) { return Json{box.x, box.y, box.width, box.height}; };
  for (const Overlap& link : forest) {
    links.push_back({{"parent", link.parent},
                     {"child", link.child},
                     {"parent_box", numbers(link.parent_box)},
                     {"child_box", numbers(link.child_box)}});
    text += fmt::format("{} {} -> {} {}\n", link.parent, numbers(link.parent_box).dump(),
                        link.child, numbers(link.child_box).dump());
  }
  console.result({{"overlaps", links}, {"out", options.out.string()}, {"notices", toJson(notices)}},
                 text + "Wrote " + options.out.string() + '\n');
}

}  // namespace

void addOverlap(CLI::App& app, Console& console) {
  const auto options = std::make_shared<OverlapOptions>();
  CLI::App& command = *app.add_subcommand("overlap", "Find which cameras overlap, and where");
  addRigOptions(command, options->flight);
  command
      .add_option("--log", options->flight.log,
                  "A log whose images stand in for a missing calibration")
      ->type_name("LOG");
  command.add_option("--near", options->depths.near_m, "The nearest scene, in metres")
      ->check(numberBetween(0.01, 1e6))
      ->capture_default_str();
  command.add_option("--far", options->depths.far_m, "The furthest scene, in metres")
      ->check(numberBetween(0.01, 1e6))
      ->capture_default_str();
  command.add_option("--out", options->out, "The rig.yaml to write, with the overlaps")
      ->type_name("FILE")
      ->required();
  addJsonFlag(command, console);
  command.callback([options, &console] { writeOverlaps(*options, console); });
}

}  // namespace boresight
