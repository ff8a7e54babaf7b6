#include "ui/replay/tuning/pins.h"

#include <algorithm>

#include "core/onboard/readiness.h"
#include "ui/widgets/controls.h"
#include "workbench/analysis/flight_plots.h"
#include "workbench/project/outcomes.h"
#include "workbench/replay/flight_run.h"

namespace boresight::ui {

Pins::Pins(Session& session, QObject* parent) : QObject(parent), session_(&session) {
  connect(&session.document(), &Document::projectChanged, this, &Pins::follow);
  connect(session_, &Session::replayChanged, this, &Pins::follow);
  connect(session_, &Session::analysisChanged, this, &Pins::catchUp);
}

void Pins::follow() {
  const bool other_log = std::exchange(log_, session_->log()) != log_;
  const std::vector<std::shared_ptr<const Pin>> pins =
      session_->project().pinsOf(session_->recordingId());
  if (std::exchange(pins_, pins) == pins && !other_log) return;
  if (other_log) {
    worker_.cancel();
    replays_.clear();
  }
  std::erase_if(replays_, [this](const auto& replay) {
    return std::ranges::none_of(
        pins_, [&](const auto& pin) { return pin->outcome.setup == replay.first; });
  });
  // The orange comes late, since the reference's path has much the same colour.
  constexpr std::array<std::size_t, kMostPinsOfAFlight> kInks{2, 3, 4, 1};
  for (const std::shared_ptr<const Pin>& pin : pins_) {
    const auto uses = [this](std::size_t ink) {
      return std::ranges::count_if(
          replays_, [ink](const auto& replay) { return replay.second.colour == ink; });
    };
    Replay& replay =
        replays_.try_emplace(pin->outcome.setup, std::ranges::min(kInks, {}, uses)).first->second;
    if (!replay.analysis && session_->analysisIsFinal() &&
        pin->outcome.setup == session_->project().setupDigest())
      replay.analysis = session_->analysis();
  }
  publish();
}

void Pins::publish() {
  runs_.clear();
  for (const std::shared_ptr<const Pin>& pin : pins_) {
    const Replay& replay = replays_.at(pin->outcome.setup);
    if (replay.analysis)
      runs_.push_back({pin->name, replay.colour, pin->rig.rig, pin->params, replay.analysis});
  }
  Q_EMIT changed();
  catchUp();
}

// All runs in one table must be scored against one reference.
void Pins::catchUp() {
  const std::shared_ptr<const Analysis> now = session_->analysis();
  // A new replay's first analysis is empty, and has no reference yet.
  if (!now || now->final_frames == 0 || worker_.busy() || session_->rebuilding()) return;
  const auto behind = std::ranges::find_if(pins_, [&](const auto& pin) {
    const Replay& replay = replays_.at(pin->outcome.setup);
    return replay.analysis ? replay.analysis->reference.kind != now->reference.kind
                           : replay.failure.isEmpty();
  });
  if (behind == pins_.end()) return;
  worker_.runLong([this, now, pin = *behind, replay = replays_.at((*behind)->outcome.setup),
                   log = log_, options = session_->options()](
                      const Progress& progress) mutable -> Background::Finish {
    try {
      if (replay.analysis) {
        const auto scored = std::make_shared<Analysis>(*replay.analysis);
        scoreAnew(*playbackAsExported(log, pin->rig.rig, options.selection), now->reference,
                  *scored);
        replay.analysis = scored;
      } else {
        const EstimatorMode mode =
            findBackendFault(pin->rig.rig, pin->params) ? EstimatorMode::kTrackOnly : options.mode;
        replay.analysis = std::make_shared<const Analysis>(
            analyseWholeFlight(playbackAsExported(log, pin->rig.rig, options.selection),
                               pin->params, mode, now->reference, progress));
      }
    } catch (const std::exception& error) {
      replay.failure = error.what();
    }
    return [this, pin, replay] {
      if (replays_.contains(pin->outcome.setup)) replays_[pin->outcome.setup] = replay;
      publish();
    };
  });
}

QString Pins::remark() const {
  for (const std::shared_ptr<const Pin>& pin : pins_) {
    const Replay& replay = replays_.at(pin->outcome.setup);
    if (replay.analysis) continue;
    return qt(pin->name) + (replay.failure.isEmpty() ? " is being replayed…"
                                                     : " cannot be replayed: " + replay.failure);
  }
  return {};
}

std::vector<NamedRun> Pins::withCurrent() const {
  const Document& document = session_->document();
  std::vector<NamedRun> all{{session_->analysisIsFinal() ? "Now" : "Preview", 0, document.rig(),
                             document.params(), session_->analysis()}};
  all.insert(all.end(), runs_.begin(), runs_.end());
  return all;
}

QString Pins::obstacle() const {
  if (!session_->analysisIsFinal()) return "A run can be pinned once its figures are final";
  const Document& document = session_->document();
  for (const std::shared_ptr<const Pin>& pin : pins_) {
    if (pin->params == document.params() && sameRig(pin->rig.rig, document.rig()))
      return "This run is pinned as " + qt(pin->name);
  }
  return pins_.size() < kMostPinsOfAFlight ? ""
                                           : "Four runs are pinned; let one go in the Compare view";
}

void Pins::pin() {
  if (!obstacle().isEmpty()) return;
  const FlightOutcome outcome = outcomeOf(session_->project(), *session_->analysis(),
                                          session_->log()->index(), session_->options().selection);
  session_->document().edit(
      "Pin this run", [&](Project& project) { project.pin(session_->recordingId(), outcome); });
}

void Pins::rename(std::size_t number, const QString& name) {
  try {
    session_->document().edit("Rename a pin", [&, pin = pins_.at(number)](Project& project) {
      project.renamePin(*pin, name.toStdString());
    });
  } catch (const Error& error) {
    Q_EMIT session_->failed(error.what());
  }
}

void Pins::unpin(std::size_t number) {
  session_->document().edit("Let a pin go",
                            [pin = pins_.at(number)](Project& project) { project.unpin(*pin); });
}

void Pins::restore(std::size_t number) {
  const std::shared_ptr<const Pin> pin = pins_.at(number);
  session_->document().edit("Back to " + qt(pin->name),
                            [&](Project& project) { project.restorePin(*pin); });
}

}  // namespace boresight::ui
