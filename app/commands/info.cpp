#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/text/strings.h"
#include "io/log/stamp_checks.h"

namespace boresight {
namespace {

void describeLog(const FlightOptions& options, Console& console) {
  const std::shared_ptr<const Log> log = options.source.open(std::nullopt, console.reporter());
  const LogIndex& index = log->index();
  // Grouping the frames finds what is wrong between the cameras, and between images and
  // calibration.
  Findings notices = index.notices;
  try {
    if (!index.cameras.empty()) notices = Playback(log, std::nullopt).notices();
  } catch (const Error& error) {
    notices.push_back(inputWarning("unplayable", {}, error.what()));
  }
  for (const std::optional<Finding>& notice :
       {log->imuTiming().bursts, findClocksApart(index, index.rig)}) {
    if (notice) notices.push_back(inputWarning(notice->kind, {index.name}, notice->message));
  }
  console.warn(notices);

  Json streams = Json::array();
  std::size_t width = 12;
  for (const Stream& stream : index.streams) width = std::max(width, stream.name.size());
  std::string text = index.name + (index.simulated ? " (simulated)\n" : "\n");
  Json joined = Json::array();
  for (const JoinedSource& other : index.joined) {
    text += "with " + other.text() + '\n';
    joined.push_back({{"log", other.name},
                      {"offset_ns", other.offset},
                      {"drift_ppm", 1e6 * other.drift},
                      {"method", other.method}});
  }
  text += fmt::format("{:<{}}  {:<13} {:>8} {:>9} {:>10}\n", "stream", width, "kind", "samples",
                      "rate", "length");
  for (const Stream& stream : index.streams) {
    Json entry{{"name", stream.name},      {"kind", kStreamKindNames[stream.kind]},
               {"count", stream.count},    {"rate_hz", stream.rateHz()},
               {"first_ns", stream.first}, {"last_ns", stream.last}};
    text += fmt::format("{:<{}}  {:<13} {:>8} {:>6.1f} Hz {:>8.2f} s", printable(stream.name),
                        width, kStreamKindNames[stream.kind], stream.count, stream.rateHz(),
                        toSeconds(stream.last - stream.first));
    if (const auto found = std::ranges::find(index.cameras, stream.name, &CameraStream::name);
        found != index.cameras.end()) {
      const Camera& camera = index.rig.cameras[found - index.cameras.begin()];
      const std::optional<Lens>& lens = camera.lens;
      entry.update({{"camera", camera.name},
                    {"width", found->width},
                    {"height", found->height},
                    {"bit_depth", found->bit_depth},
                    {"has_images", found->has_images},
                    {"lens", lens ? Json(kLensModelNames[lens->model()]) : Json()}});
      text +=
          fmt::format("  {} x {}, {}, {}", found->width, found->height,
                      found->has_images ? fmt::format("{} bits", found->bit_depth) : "corners only",
                      lens ? kLensModelNames[lens->model()] : "not calibrated");
      if (camera.name != stream.name) text += ", as " + printable(camera.name);
    }
    streams.push_back(entry);
    text += '\n';
  }
  console.result({{"log", index.name},
                  {"simulated", index.simulated},
                  {"streams", streams},
                  {"with", joined},
                  {"notices", toJson(notices)}},
                 text);
}

}  // namespace

void addInfo(CLI::App& app, Console& console) {
  const auto options = std::make_shared<FlightOptions>();
  CLI::App& command =
      *app.add_subcommand("info", "List what a log holds, and what is wrong with it");
  addLogArgument(command, *options)->required();
  addJsonFlag(command, console);
  command.callback([options, &console] { describeLog(*options, console); });
}

}  // namespace boresight
