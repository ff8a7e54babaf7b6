#include "workbench/tune/tune_plan.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "core/baro/model_file.h"
#include "core/onboard/manifest.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/log/cached_log.h"
#include "workbench/batch/batch_reference.h"
#include "workbench/metrics/flight_reference.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

/// A shorter log is not split, since a third of it would hardly outlast initialisation.
constexpr double kShortestSplitS = 12.0;
/// The image in use, the one being decoded, and one to spare.
constexpr std::size_t kImagesShared = 3;

/// `solved` gives the log's batch reference, and is called only if that is needed.
TunePart makePart(const TuneLog& source, const std::optional<Rig>& rig, const Selection& selection,
                  ReferenceKind wanted, const std::function<Reference()>& solved) {
  auto playback =
      std::make_shared<const Playback>(cacheImages(source.log, kImagesShared), rig, selection);
  Reference reference =
      wanted == ReferenceKind::kBatch ? Reference() : readReference(*playback, wanted);
  const bool inertial = source.log->index().find(StreamKind::kImu) != nullptr;
  if (reference.kind == ReferenceKind::kNone &&
      (wanted == ReferenceKind::kBatch || (wanted == ReferenceKind::kAuto && inertial)))
    reference = solved();
  if (reference.kind == ReferenceKind::kNone) {
    throw Error({source.log->index().name},
                wanted == ReferenceKind::kNone ? "a search needs a reference to score against"
                                               : "there is neither ground truth nor GPS to score "
                                                 "against, nor an IMU for a batch solution",
                "Use ground truth or the autopilot's GPS, or say that the flight ended where it "
                "began (--reference loop)");
  }
  return {source.location, selection, std::move(playback), std::move(reference), source.held_out};
}

}  // namespace

std::string TunePart::text() const {
  return fmt::format("{}{}, {:.1f} to {:.1f} s", playback->log().index().name,
                     playback->log().index().simulated ? " (simulated)" : "",
                     playback->frameSeconds(0), playback->frameSeconds(playback->frameCount() - 1));
}

std::vector<TunePart> planParts(std::vector<TuneLog> logs, const std::optional<Rig>& rig,
                                const Selection& selection, ReferenceKind reference,
                                const Params& start, const Executor& executor,
                                const Progress& progress) {
  const bool split = std::ranges::none_of(logs, &TuneLog::held_out);
  const bool loops = reference == ReferenceKind::kLoop;
  if (split && loops && logs.size() > 1) logs.back().held_out = true;
  std::vector<TunePart> parts;
  for (TuneLog& source : logs) {
    TunePart whole = makePart(source, rig, selection, reference,
                              [&] { return solveReference(source.log, rig, executor, progress); });
    const auto solved = [&whole] { return whole.reference; };
    std::ignore = Runner(whole.playback, start, EstimatorMode::kOdometry);
    const Playback& playback = *whole.playback;
    const std::size_t frames = playback.frameCount();
    // Cut within the reference's time span, so that both parts have a reference even if it ends
    // early.
    const Trajectory& known = whole.reference.path;
    const auto within = [&](Nanoseconds time) {
      return std::clamp(playback.seconds(time), playback.frameSeconds(0),
                        playback.frameSeconds(frames - 1));
    };
    const double first_s = known.empty() ? 0.0 : within(known.front().time);
    const double last_s = known.empty() ? 0.0 : within(known.back().time);
    const std::size_t cut = playback.frameAt(std::lerp(first_s, last_s, 2.0 / 3.0));
    if (!split || last_s - first_s < kShortestSplitS || cut + 1 >= frames) {
      parts.push_back(std::move(whole));
      continue;
    }
    const double cut_s = std::midpoint(playback.frameSeconds(cut), playback.frameSeconds(cut + 1));
    parts.push_back(makePart(source, rig, {selection.cameras, selection.from_s, cut_s},
                             whole.reference.kind, solved));
    source.held_out = true;
    parts.push_back(makePart(source, rig, {selection.cameras, cut_s, selection.to_s},
                             whole.reference.kind, solved));
  }
  std::ranges::stable_sort(parts, {}, &TunePart::held_out);
  return parts;
}

bool TunePlan::scoresOutput() const {
  return std::ranges::any_of(axes,
                             [](const SearchAxis& axis) { return axis.param->group() == "ekf"; });
}

std::string TunePlan::fingerprint() const {
  std::string text = formatParams(start);
  for (const SearchAxis& axis : axes)
    text += fmt::format("{} {} {} {}\n", axis.param->key, axis.low, axis.high,
                        fmt::join(axis.values, " "));
  if (start.baro_model) text += formatBaroModel(*start.baro_model);
  // A log is known by its content, so that it may be moved.
  for (const TunePart& part : parts) {
    const Playback& playback = *part.playback;
    const Nanoseconds first = playback.frameTime(0);
    text += fmt::format("{} {} {} {} {}\n{}", part.held_out, kReferenceNames[part.reference.kind],
                        first, playback.frameCount(), part.reference.path.size(),
                        formatRig(playback.rig()));
    for (const auto& [time, pose] : part.reference.path)
      text += fmt::format("{} {}\n", time, fmt::join(pose.translation, " "));
    for (const Stream& stream : playback.log().index().streams)
      text += fmt::format("{} {}\n", stream.name, stream.count);
    for (const ImuSample& sample : playback.log().readImu(first, first + kSecond))
      text += fmt::format("{} {}\n", sample.gyro.x(), sample.accel.x());
  }
  return sha256Of(text);
}

}  // namespace boresight
