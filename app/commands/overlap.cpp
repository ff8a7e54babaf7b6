#include <fmt/core.h>

#include "app/commands/command_project.h"
#include "calib/overlap/suggest.h"
#include "core/rig/camera_masks.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_file.h"
#include "workbench/replay/mask_proposal.h"

namespace boresight {
namespace {

struct OverlapOptions {
  FlightOptions flight;
  DepthRange depths;
  std::filesystem::path out;
  std::vector<std::string> cleared;
  std::vector<std::string> masks;
  bool propose_masks = false;
  bool depths_given = false;

  [[nodiscard]] bool editsMasks() const {
    return propose_masks || !cleared.empty() || !masks.empty();
  }
};

/// Clears, adds and then proposes masks, so that a proposal leaves out what is masked by then.
/// Returns the text to print.
std::string editMasks(const OverlapOptions& options, const std::shared_ptr<const Log>& log,
                      const Params& params, Rig& rig, Console& console) {
  for (const std::string& name : options.cleared) rig.cameras[rig.cameraNumber(name)].masks.clear();
  try {
    for (const std::string& mask : options.masks) addMaskFromText(rig, mask, {"--mask"});
  } catch (const Error& error) {
    throw CLI::ValidationError(error.what());
  }
  std::string text;
  if (options.propose_masks) {
    const FlightOptions& flight = options.flight;
    const auto playback = std::make_shared<const Playback>(log, rig, flight.selection);
    const std::vector<MaskProposal> proposals =
        proposeMasks(playback, params, flight.threads, console.reporter());
    for (std::size_t i = 0; i < proposals.size(); ++i) {
      Camera& camera = rig.cameras[rig.cameraNumber(playback->rig().cameras[i].name)];
      std::ranges::copy(proposals[i].masks, std::back_inserter(camera.masks));
      text += proposals[i].message + '\n';
    }
  }
  for (const Camera& camera : rig.cameras)
    text += fmt::format("{} has {} mask{}.\n", camera.name, camera.masks.size(),
                        camera.masks.size() == 1 ? "" : "s");
  return text;
}

Json masksJson(const Rig& rig) {
  Json all = Json::array();
  for (const Camera& camera : rig.cameras) {
    for (const Mask& mask : camera.masks) {
      Json corners = Json::array();
      for (const Vector2d& corner : mask.corners) corners.push_back({corner.x(), corner.y()});
      all.push_back({{"camera", camera.name}, {"corners", corners}});
    }
  }
  return all;
}

void writeOverlaps(const OverlapOptions& options, Console& console) {
  const FlightOptions& flight = options.flight;
  if (flight.rigs.empty() && flight.project.empty() && flight.source.location.empty())
    throw CLI::RequiredError("--rig, --project or --log");
  if (options.depths.near_m >= options.depths.far_m)
    throw CLI::ValidationError("--near must be less than --far");
  const OutputGuard guard = flight.guard();
  guard.check(options.out, FileKind::kRig);
  CommandProject opened(flight, {}, console);
  const std::optional<Rig> given = opened.rig();
  const std::shared_ptr<const Log> log =
      flight.source.location.empty() ? nullptr : opened.openLog();
  const auto playback = log ? std::make_shared<const Playback>(log, given) : nullptr;
  Rig rig = layOver(playback ? playback->log().index().rig : Rig{}, given.value_or(Rig{}));
  // With masks, --cameras only says where to look for fixed features.
  if (!flight.selection.cameras.empty() && !options.editsMasks())
    rig.keepCameras(flight.selection.cameras);
  Findings notices = opened.notices();
  if (playback) {
    console.warn(playback->notices());
    std::ranges::copy(playback->notices(), std::back_inserter(notices));
  }
  std::string text =
      options.editsMasks() ? editMasks(options, log, opened.project().params, rig, console) : "";
  // When only masks are edited, keep the overlap boxes, which the user may have drawn.
  if (!options.editsMasks() || options.depths_given) {
    rig.overlaps = suggestOverlaps(rig, options.depths, playback.get());
    if (rig.overlaps->empty()) text += "No two cameras of one modality share a view.\n";
  }
  const std::vector<Overlap> forest = rig.overlaps.value_or(std::vector<Overlap>{});
  console.noteIfAny(guard.write(options.out, formatRig(rig)));

  Json links = Json::array();
  const auto numbers = [](const Box& box) { return Json{box.x, box.y, box.width, box.height}; };
  for (const Overlap& link : forest) {
    links.push_back({{"parent", link.parent},
                     {"child", link.child},
                     {"parent_box", numbers(link.parent_box)},
                     {"child_box", numbers(link.child_box)}});
    text += fmt::format("{} {} -> {} {}\n", link.parent, numbers(link.parent_box).dump(),
                        link.child, numbers(link.child_box).dump());
  }
  console.result({{"overlaps", links},
                  {"masks", masksJson(rig)},
                  {"out", options.out.string()},
                  {"notices", toJson(notices)}},
                 text + "Wrote " + options.out.string() + '\n');
}

}  // namespace

void addOverlap(CLI::App& app, Console& console) {
  const auto options = std::make_shared<OverlapOptions>();
  CLI::App& command =
      *app.add_subcommand("overlap", "Find which cameras overlap and where, or edit their masks");
  addRigOptions(command, options->flight);
  CLI::Option* log =
      command
          .add_option("--log", options->flight.source.location,
                      "A log whose images stand in for a missing calibration, or show what to mask")
          ->type_name("LOG");
  addSecondLogOptions(command, options->flight, log);
  command.add_option("--near", options->depths.near_m, "The nearest scene, in metres")
      ->check(numberBetween(0.01, 1e6))
      ->capture_default_str();
  command.add_option("--far", options->depths.far_m, "The furthest scene, in metres")
      ->check(numberBetween(0.01, 1e6))
      ->capture_default_str();
  command.add_option("--mask", options->masks, "Add a mask with these corners, in pixels")
      ->type_name("CAMERA=X,Y,X,Y,X,Y...")
      ->allow_extra_args(false);
  addNamesOption(command, "--clear-masks", options->cleared, "Remove the masks of these cameras");
  command
      .add_flag("--propose-masks", options->propose_masks,
                "Add masks over the features that stay fixed in the log's images")
      ->needs(log);
  addRangeOptions(command, options->flight);
  addParamsOptions(command, options->flight);
  addThreadsOption(command, options->flight.threads);
  command.add_option("--out", options->out, "The rig.yaml to write, with the overlaps and masks")
      ->type_name("FILE")
      ->required();
  addJsonFlag(command, console);
  command.callback([options, &command, &console] {
    options->depths_given = command.count("--near") + command.count("--far") > 0;
    writeOverlaps(*options, console);
  });
}

}  // namespace boresight
