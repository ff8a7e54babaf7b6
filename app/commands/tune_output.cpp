#include "app/commands/tune_output.h"

#include <fmt/format.h>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "core/text/strings.h"
#include "io/log/trajectory_file.h"
#include "io/output/result_folder.h"
#include "io/report/csv.h"
#include "workbench/tune/tune_presentation.h"

namespace boresight {
namespace {

std::string shellWord(const std::string& word) {
  if (word.find_first_of("\r\n") != std::string::npos)
    throw Error({"--commands"},
                excerpt(word) + " has a line break, which a list of commands cannot hold",
                "Rename it");
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("/._-:,=+").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

/// Makes a path absolute, since the commands may run in another folder. A name that is not a file,
/// such as sim:demo, is unchanged.
std::string fromAnywhere(const std::filesystem::path& path) {
  return (isThere(path) ? absolute(path).lexically_normal() : path).string();
}

/// All of a part's `run` command that is the same for every trial. `batch_path` is the file of its
/// batch trajectory, if it is scored against one.
std::string partCommand(const TunePart& part, const FlightOptions& options,
                        const std::filesystem::path& batch_path) {
  std::string line = shellWord(std::filesystem::read_symlink("/proc/self/exe").string()) + " run " +
                     shellWord(fromAnywhere(part.location));
  const auto add = [&](const char* flag, const std::string& value) {
    line += fmt::format(" {} {}", flag, shellWord(value));
  };
  for (const std::string& other : options.source.with) add("--with", fromAnywhere(other));
  for (const std::string& stream : options.source.streams) add("--stream", stream);
  for (const std::filesystem::path& rig : options.rigs) add("--rig", fromAnywhere(rig));
  for (const std::string& binding : options.bindings) add("--bind", binding);
  for (const std::string& camera : part.selection.cameras) add("--cameras", camera);
  if (part.selection.from_s) add("--from", formatReal(*part.selection.from_s));
  if (part.selection.to_s) add("--to", formatReal(*part.selection.to_s));
  if (batch_path.empty()) {
    add("--reference", kReferenceNames[part.reference.kind]);
  } else {
    add("--batch-path", fromAnywhere(batch_path));
  }
  return line + " --no-doctor --threads 1";
}

Json trialJson(const TunePlan& plan, const TuneResult& result, std::size_t number) {
  const TrialFigures searched = result.searched[number].value_or(TrialFigures{NAN, NAN});
  // What is not finite is written as null.
  Json trial{{"trial", number},
             {"cpu_ms_per_frame", searched.cpu_ms},
             {"error_m", searched.error_m},
             {"held_out_error_m", result.held_out[number].value_or(TrialFigures{}).error_m},
             {"failed", std::isinf(searched.error_m)},
             {"params", Json::object()}};
  for (const SearchAxis& axis : plan.axes) {
    const ParamDeclaration& param = *axis.param;
    const std::string text = param.format(param.get(result.trials[number].params));
    trial["params"][param.key] = param.type == ParamType::kChoice ? Json(text) : Json::parse(text);
  }
  return trial;
}

}  // namespace

void writeCommands(const TunePlan& plan, const FlightOptions& options, const TuneFolder& folder,
                   std::span<const TuneTrial> trials, const std::filesystem::path& out,
                   Console& console) {
  std::string text;
  std::size_t count = 0;
  for (std::size_t part = 0; part < plan.parts.size(); ++part) {
    FlightOptions flags = options;
    // The project may change while the commands wait, so they get a copy of its rig.
    if (!options.project.empty()) {
      flags.rigs = {out / "trials" / fmt::format("rig-part{}.yaml", part)};
      flags.bindings.clear();
      writeFile(flags.rigs.front(), formatRig(plan.parts[part].playback->rig()));
    }
    std::filesystem::path batch_path;
    if (const Reference& reference = plan.parts[part].reference;
        reference.kind == ReferenceKind::kBatch) {
      batch_path = out / "trials" / fmt::format("batch-part{}.tum", part);
      writeTrajectory(batch_path, reference.path, TrajectoryFormat::kTum);
    }
    const std::string common = partCommand(plan.parts[part], flags, batch_path);
    for (std::size_t trial = 0; trial < trials.size(); ++trial) {
      if (trials[trial].results[part]) continue;
      ++count;
      text += fmt::format(
          "{} --params {} --out {}", common, shellWord(fromAnywhere(folder.paramsFile(trial))),
          shellWord(absolute(folder.partFolder(trial, part)).lexically_normal().string()));
      if (plan.start.baro_model) {
        text += fmt::format(" --baro-model {} --set baro.enabled={}",
                            shellWord(fromAnywhere(out / kBaroModelFile)),
                            trials[trial].params.baro.enabled);
      }
      text += '\n';
    }
  }
  const std::string file = (out / "commands.txt").string();
  writeFile(file, text);  // TuneFolder has made sure that the folder is this search's.
  console.result(
      {{"commands", file}, {"count", count}, {"trials", trials.size()}},
      count == 0
          ? "Every trial has its results. Raise --trials to search on.\n"
          : fmt::format("Wrote {0} commands. Run them with one of\n  parallel < {1}\n"
                        "  sbatch --array=1-{0} --wrap {2}\nand repeat this command with --collect "
                        "in place of --commands.\n",
                        count, shellWord(file),
                        shellWord("sed -n ${SLURM_ARRAY_TASK_ID}p " + shellWord(file) + " | sh")));
}

void writeSearch(const TunePlan& plan, const TuneResult& result, const std::filesystem::path& out,
                 const OutputGuard& guard, Console& console) {
  const Finding verdict = judgeSearch(plan, result);
  const auto missing =
      std::ranges::count(result.searched, false, &std::optional<TrialFigures>::has_value);
  if (missing > 0)
    console.note(fmt::format(
        "warning: {} of {} trials have no result yet. --commands lists what is left to run.",
        missing, result.trials.size()));
  Json document = toJson(verdict);
  document.update({{"best", result.best ? trialJson(plan, result, *result.best) : Json()},
                   {"budget_ms", plan.budget_ms ? Json(*plan.budget_ms) : Json()},
                   {"scored", plan.scoresOutput() ? "output_ekf" : "smoother"},
                   {"missing", missing},
                   {"rig_faults", toJson(plan.rig_faults)},
                   {"parts", Json::array()},
                   {"front", result.front},
                   {"trials", Json::array()}});
  for (const TunePart& part : plan.parts) {
    const Playback& playback = *part.playback;
    document["parts"].push_back({{"log", playback.log().index().name},
                                 {"simulated", playback.log().index().simulated},
                                 {"from_s", playback.frameSeconds(0)},
                                 {"to_s", playback.frameSeconds(playback.frameCount() - 1)},
                                 {"reference", kReferenceNames[part.reference.kind]},
                                 {"held_out", part.held_out}});
  }
  for (std::size_t i = 0; i < result.trials.size(); ++i)
    document["trials"].push_back(trialJson(plan, result, i));
  ResultFolder files(out, guard);
  files.add(kSummaryFile, formatJson(document));
  files.add("trials.csv", formatCsv(trialData(plan, result)));
  files.add(kReportFile, searchReport(plan, result));
  // The best settings of a search with a wider budget must not be taken for this one's. Their
  // trial's folder still has a copy.
  files.retire("params.yaml", FileKind::kParams);
  std::string text = formatTable(frontTable(result));
  if (const std::optional<std::size_t> best = result.best) {
    files.add("params.yaml", formatParams(result.trials[*best].params));
    text += fmt::format("\n{}\n{}\nIts settings are in {}\n",
                        formatTable(settingsTable(plan, result, *best)), verdict.message,
                        (out / "params.yaml").string());
  }
  console.noteIfAny(files.commit(EarlierResult::kDropped));
  console.result(document, text);
}

}  // namespace boresight
