#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/log/open_log.h"

namespace boresight {
namespace {

void describeLog(const std::string& location, Console& console) {
  const std::shared_ptr<const Log> log = openLog(location);
  const LogIndex& index = log->index();
  // Grouping the frames finds what is wrong between the cameras, and between images and
  // calibration.
  Notices notices = index.notices;
  try {
    if (!index.cameras.empty()) notices = Playback(log, std::nullopt).notices();
  } catch (const Error& error) {
    notices.push_back({"unplayable", {}, error.what()});
  }
  console.warn(notices);

  Json streams = Json::array();
  std::string text = fmt::format("{}{}\n{:<28} {:<13} {:>8} {:>9} {:>10}\n", index.name,
                                 index.simulated ? " (simulated)" : "", "stream", "kind", "samples",
                                 "rate", "length");
  for (const Stream& stream : index.streams) {
    Json entry{{"name", stream.name},      {"kind", kStreamKindNames[stream.kind]},
               {"count", stream.count},    {"rate_hz", stream.rateHz()},
               {"first_ns", stream.first}, {"last_ns", stream.last}};
    text += fmt::format("{:<28} {:<13} {:>8} {:>6.1f} Hz {:>8.2f} s", stream.name,
                        kStreamKindNames[stream.kind], stream.count, stream.rateHz(),
                        toSeconds(stream.last - stream.first));
    if (const auto found = std::ranges::find(index.cameras, stream.name, &CameraStream::name);
        found != index.cameras.end()) {
      const std::optional<Lens>& lens = index.rig.cameras[found - index.cameras.begin()].lens;
      entry.update({{"width", found->width},
                    {"height", found->height},
                    {"bit_depth", found->bit_depth},
                    {"has_images", found->has_images},
                    {"lens", lens ? Json(kLensModelNames[lens->model()]) : Json()}});
      text +=
          fmt::format("  {} x {}, {}, {}", found->width, found->height,
                      found->has_images ? fmt::format("{} bits", found->bit_depth) : "corners only",
                      lens ? kLensModelNames[lens->model()] : "not calibrated");
    }
    streams.push_back(entry);
    text += '\n';
  }
  console.result({{"log", index.name},
                  {"simulated", index.simulated},
                  {"streams", streams},
                  {"notices", toJson(notices)}},
                 text);
}

}  // namespace

void addInfo(CLI::App& app, Console& console) {
  const auto location = std::make_shared<std::string>();
  CLI::App& command =
      *app.add_subcommand("info", "List what a log holds, and what is wrong with it");
  addLogArgument(command, *location)->required();
  addJsonFlag(command, console);
  command.callback([location, &console] { describeLog(*location, console); });
}

}  // namespace boresight
