#include <fmt/format.h>

#include "bench/topics.h"
#include "core/params/params_file.h"
#include "io/log/cached_log.h"
#include "io/open/open_log.h"

namespace boresight::bench {
namespace {

/// Null, with a message, without the real data.
std::shared_ptr<const Log> realClip(const Settings& settings, const std::string& name) {
  const std::optional<std::string> folder = settings.realData("logs/" + name);
  return folder ? cacheImages(openLog(*folder), 2) : nullptr;
}

void printThesisTable(const std::string& clip, const std::vector<Variant>& variants,
                      const std::vector<Trial>& trials) {
  std::string columns = "metric";
  for (const Variant& variant : variants) columns += " | " + variant.name;
  printTable("Stereo odometry on " + clip, columns);
  const auto row = [&](const char* name, const std::function<std::string(const Trial&)>& cell) {
    std::vector<std::string> cells;
    std::ranges::transform(trials, std::back_inserter(cells), cell);
    fmt::print("| {} | {} |\n", name, fmt::join(cells, " | "));
  };
  const auto spread = [](const ErrorStatistics& errors, double factor) {
    return fmt::format("{:.1f}, {:.1f}, {:.1f}, {:.1f}", factor * errors.rmse, factor * errors.mean,
                       factor * errors.max, factor * errors.min);
  };
  row("ATE, mm: RMSE, mean, max, min",
      [&](const Trial& trial) { return spread(trial.metrics.ate_m, 1e3); });
  row("RPE over 1 m, %: the same",
      [&](const Trial& trial) { return spread(trial.metrics.rpe.value().ratio, 100.0); });
  row("Hausdorff distance, mm",
      [](const Trial& trial) { return fmt::format("{:.1f}", 1e3 * trial.metrics.hausdorff_m); });
  row("scale", [](const Trial& trial) { return fmt::format("{:.4f}", trial.metrics.scale); });
  row("path, m: estimated, true", [](const Trial& trial) {
    return fmt::format("{:.2f}, {:.2f}", trial.metrics.estimate_length_m,
                       trial.metrics.reference_length_m);
  });
  row("final drift, mm (% of the path)", [](const Trial& trial) {
    const Metrics metrics = evaluate(trial.pairs, Alignment::kOrigin);
    return fmt::format("{:.0f} ({:.2f})", 1e3 * metrics.final_drift_m,
                       100.0 * metrics.perLength(metrics.final_drift_m).value());
  });
  row("poses",
      [](const Trial& trial) { return fmt::format("{}", trial.analysis.estimate.size()); });
  row("ms per frame", [](const Trial& trial) { return fmt::format("{:.0f}", trial.msPerFrame()); });
}

}  // namespace

void stereoOdometry(const Settings& settings) {
  const std::string models = settings.data + "/formats/models/";
  const std::string xfeat = "frontend.learned.model=" + models + "xfeat_480x640.onnx";
  const std::string alone = "odometry.use_imu=false";
  const Params classic = loadParams("stereo-vo");
  const Params learned = loadParams("learned-vo");
  const auto compare = [&](const char* title, const char* clip,
                           const std::vector<Variant>& variants) {
    if (const std::shared_ptr<const Log> log = realClip(settings, clip))
      printThesisTable(title, variants, runTogether(log, settings.applyTo(variants)));
  };
  compare("MH01", "euroc-mh01-stereo",
          {{"ORB", {alone}, {}, classic},
           {"XFeat", {xfeat, alone}, {}, learned},
           {"ORB and IMU", {}, {}, classic},
           {"XFeat and IMU", {xfeat}, {}, learned}});
  compare("KITTI, which has no IMU", "kitti-stereo",
          {{"ORB", {}, {}, classic},
           {"XFeat", {xfeat}, {}, learned},
           {"XFeat and LighterGlue",
            {xfeat, "frontend.learned.matcher=" + models + "lighterglue_L3.onnx"},
            {},
            learned},
           {"ALIKE", {"frontend.learned.model=" + models + "alike_s_640x480.onnx"}, {}, learned}});
}

void slamSavings(const Settings& settings) {
  const Params slam = loadParams("slam");
  const std::vector<Variant> variants{
      {"`slam`", {}, {}, slam},
      {"no observer", {"observer.enabled=false"}, {}, slam},
      {"no guided matching", {"frontend.matching.guided=false"}, {}, slam}};
  printTable("What the observer and guided matching save",
             "clip | settings | ATE, m | frames without the IMU | solving, ms | pairs compared a "
             "frame | tracking and matching, ms | all, ms");
  for (const auto& [title, clip] :
       {std::pair("MH01", "euroc-mh01-stereo"), {"MH05", "euroc-mh05-mono"}}) {
    const std::shared_ptr<const Log> log = realClip(settings, clip);
    const std::vector<Trial> trials =
        log ? runTogether(log, settings.applyTo(variants)) : std::vector<Trial>();
    for (std::size_t i = 0; i < trials.size(); ++i) {
      const Analysis& analysis = trials[i].analysis;
      const auto ms = [&](Stage stage) {
        return analysis.perFrame(analysis.total_times.ms.at(static_cast<std::size_t>(stage)));
      };
      fmt::print("| {} | {} | {:.4f} | {:.0f}% | {:.2f} | {:.0f} | {:.2f} | {:.1f} |\n", title,
                 variants[i].name, trials[i].ateM(),
                 100.0 * analysis.perFrame(static_cast<double>(analysis.inertial_left_out)),
                 ms(Stage::kSolving), analysis.perFrame(static_cast<double>(analysis.comparisons)),
                 ms(Stage::kTracking) + ms(Stage::kMatching), trials[i].msPerFrame());
    }
  }
}

}  // namespace boresight::bench
