#include "workbench/report/loop_table.h"

#include <fmt/core.h>

namespace boresight {

Table loopTable(const Playback& playback, const LoopResult& loops) {
  Table table{{"Kind", "At", "Back to", "Matches", "Correction"}, {}};
  for (const Loop& loop : loops.loops) {
    table.rows.push_back({loop.relocalised ? "Relocalised" : "Loop",
                          fmt::format("{:.1f} s", playback.seconds(loop.now.stamp)),
                          fmt::format("{:.1f} s", playback.seconds(loop.then.stamp)),
                          fmt::format("{}", loop.matches.size()),
                          fmt::format("{:.3f} m", loop.correction_m)});
  }
  return table;
}

std::string describeLoops(const Analysis& analysis) {
  if (!analysis.loops || analysis.loops->counts.keyframes == 0)
    return analysis.isFinal() ? "There are no keyframes, since there are no poses."
                              : "No keyframes yet.";
  const LoopCounts& counts = analysis.loops->counts;
  const std::size_t loops = analysis.loops->loops.size();
  std::string text =
      fmt::format("Places were sought at {} of {} keyframes, and {} closed. ", counts.queries,
                  counts.keyframes, loops == 1 ? "1 loop" : fmt::format("{} loops", loops));
  if (loops > 0 && analysis.score && analysis.corrected_score) {
    text +=
        fmt::format("{}: {:.3f} m live, {:.3f} m corrected. ", errorName(analysis.reference.kind),
                    analysis.score->error_m, analysis.corrected_score->error_m);
  }
  if (counts.look_alikes > 0) {
    text += fmt::format(
        "Look-alikes refused as too far off: {}{}. ", counts.look_alikes,
        loops == 0 ? "; if the estimate drifts more than loop.drift_percent, raise that" : "");
  } else if (loops == 0 && analysis.isFinal()) {
    text += counts.queries == 0 ? "The flight never came back to face a place again, or it drifted "
                                  "further than loop.drift_percent."
                                : "No place was recognised in enough keyframes in a row.";
  }
  return text;
}

}  // namespace boresight
